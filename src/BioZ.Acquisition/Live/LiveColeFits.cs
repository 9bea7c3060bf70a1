using System.Runtime.CompilerServices;
using BioZ.Acquisition.Meters;
using BioZ.Analysis.Cole;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Live;

/// <summary>The Cole fits of a live track's rows. A row is fitted when the first viewer shows it, and once for all.</summary>
internal sealed class LiveColeFits
{
    // As many rows as a live track keeps.
    private const int KeptRows = 16_384;

    private static readonly ConditionalWeakTable<LiveTrack, LiveColeFits> OfTracks = [];
    private static readonly ConditionalWeakTable<MeterProgress, StrongBox<ColeFit?>> OfSweeps = [];

    private readonly Lock _gate = new();
    private readonly RowFitter _fitter;
    private readonly (long EndRow, ColeFit? Fit)[] _fits = new (long, ColeFit?)[KeptRows];

    private LiveColeFits(Track track) => _fitter = new RowFitter(track);

    public static LiveColeFits Of(LiveTrack live) => OfTracks.GetValue(live, each => new LiveColeFits(each.Track));

    /// <summary>
    /// The arc of a meter's last whole sweep, or of its first one so far. Two sweeps are never fitted together.
    /// </summary>
    public static ColeFit? OfSweep(MeterProgress progress, IReadOnlyList<double> frequenciesHz) => OfSweeps.GetValue(
        progress, each => new(new RowFitter(frequenciesHz).Arc([.. each.Sweeps > 0 ? each.LastOhms : each.CurrentOhms]))).Value;

    /// <summary>Null where the row determines no arc.</summary>
    /// <param name="values">That row's.</param>
    public ColeFit? At(long row, ReadOnlySpan<float> values)
    {
        lock (_gate)
        {
            ref var kept = ref _fits[row % KeptRows];
            if (kept.EndRow != row + 1)
            {
                kept = (row + 1, _fitter.Fit(values) is { IsDetermined: true } fit ? fit : null);
            }

            return kept.Fit;
        }
    }
}
