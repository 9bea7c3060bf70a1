using System.Numerics;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Spectra.Stored;

/// <summary>Cole fits along a track: of every frame if that is quick, and else of the means of equal parts.</summary>
internal sealed class ColeCourse
{
    /// <summary>Frames times tones: half a minute of eight tones.</summary>
    public const int MaxFittedValues = 1 << 18;

    private const int MaxMeans = 512;

    private readonly List<(long Row, ColeFit? Fit)> _fits = [];
    private readonly ColeFitter _fitter;

    public ColeCourse(SessionReader session, Track track, double fromS, double toS, CancellationToken cancel)
    {
        (Track, IsImported) = (track, ImportedTracks.IsImported(session));
        (FromRow, ToRow) = session.RowsBetween(track, fromS, toS);
        _fitter = new ColeFitter([.. track.Tones.Select(tone => tone.FrequencyHz)]);

        // A file's neighbouring spectra may be of different wells or channels, and so are never averaged.
        if (IsImported || (ToRow - FromRow) * track.Tones.Count <= MaxFittedValues)
        {
            FitFrames(session, cancel);
        }
        else
        {
            // Parts that start at multiples of a power of two come straight from the stored sums.
            RowsPerFit = (long)BitOperations.RoundUpToPowerOf2((ulong)Math.Max(2, (ToRow - FromRow + MaxMeans - 1) / MaxMeans));
            FitMeans(session, cancel);
        }
    }

    public Track Track { get; }
    public bool IsImported { get; }
    public long FromRow { get; }
    public long ToRow { get; }
    public long RowsPerFit { get; } = 1;

    /// <summary>In order, each at its middle row. Null where there is no determined fit, and at the start of a gap.</summary>
    public IReadOnlyList<(long Row, ColeFit? Fit)> Fits => _fits;

    public int Determined { get; private set; }
    public int Undetermined { get; private set; }
    public long UnusableFrames { get; private set; }

    /// <summary>A transfer impedance is not that of any one piece of tissue.</summary>
    public static bool Suits(Track track) =>
        track.Kind == TrackKind.Impedance && track.Tones.DistinctBy(tone => tone.FrequencyHz).Count() >= ColeFitter.MinTones;

    /// <summary>What the values are, and what was left out.</summary>
    public string Caption() => string.Join(' ', new[]
    {
        RowsPerFit == 1
            ? $"Every {(IsImported ? "spectrum" : "frame")} is fitted."
            : $"Each point is a fit to the mean of {RowsPerFit:N0} frames. Zoom in to "
                + $"{Math.Floor(MaxFittedValues / Track.RateHz / Track.Tones.Count):0} s or less for every frame.",
        Undetermined > 0
            ? $"Left out: {Undetermined:N0} of {Determined + Undetermined:N0} fits, which do not determine an arc."
            : null,
        UnusableFrames > 0 ? $"Unusable frames left out: {UnusableFrames:N0}." : null,
    }.OfType<string>());

    private void FitFrames(SessionReader session, CancellationToken cancel)
    {
        var ohms = new Complex[Track.Tones.Count];
        foreach (var block in session.Blocks(Track, FromRow, ToRow))
        {
            cancel.ThrowIfCancellationRequested();
            if (_fits.Count > 0 && _fits[^1].Row + 1 < block.FirstRow)
            {
                _fits.Add((_fits[^1].Row + 1, null));
            }

            for (var row = Math.Max(FromRow, block.FirstRow); row < Math.Min(ToRow, block.EndRow); row++)
            {
                var index = (int)(row - block.FirstRow);
                var values = block.Values.Slice(index * Track.Width, Track.Width);
                for (var tone = 0; tone < ohms.Length; tone++)
                {
                    ohms[tone] = new Complex(values[2 * tone], values[(2 * tone) + 1]);
                }

                var isUsable = (block.Quality[index] & FrameQuality.Unusable) == 0;
                UnusableFrames += isUsable ? 0 : 1;
                _fits.Add((row, isUsable ? Fit(ohms) : null));
            }
        }
    }

    private void FitMeans(SessionReader session, CancellationToken cancel)
    {
        for (var from = FromRow; from < ToRow;)
        {
            cancel.ThrowIfCancellationRequested();
            var to = Math.Min(ToRow, ((from / RowsPerFit) + 1) * RowsPerFit);
            var (ohms, rows) = session.Mean(Track, from, to);
            UnusableFrames += rows.StoredRows - rows.UsableRows;
            _fits.Add(((from + to) / 2, rows.UsableRows > 0 ? Fit(ohms) : null));
            from = to;
        }
    }

    private ColeFit? Fit(Complex[] ohms)
    {
        var isDetermined = _fitter.TryFit(ohms, out var fit) && fit.IsDetermined;
        _ = isDetermined ? Determined++ : Undetermined++;
        return isDetermined ? fit : null;
    }
}
