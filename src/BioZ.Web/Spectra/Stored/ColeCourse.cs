using System.Numerics;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;
using BioZ.Web.Review;

namespace BioZ.Web.Spectra.Stored;

/// <summary>Cole fits along one input: of every frame if that is quick, and else of the means of equal parts.</summary>
internal sealed class ColeCourse
{
    /// <summary>Frames times tones: half a minute of eight tones.</summary>
    private const int MaxFittedValues = 1 << 18;

    private const int MaxMeans = 512;

    private readonly List<(long Row, ColeFit? Fit)> _fits = [];
    private readonly double _everyFrameUpToS;

    /// <param name="tracks">Those of one input, of which one at least <see cref="Suits"/>.</param>
    public ColeCourse(SessionReader session, IEnumerable<Track> tracks, Stretch range)
    {
        var suited = tracks.Where(Suits).ToList();
        (RateHz, IsImported) = (suited[0].RateHz, ImportedTracks.IsImported(session));
        _everyFrameUpToS = MaxFittedValues / RateHz / suited.Max(track => track.Tones.Count);

        // A file's neighbouring spectra may be of different wells or channels, and so are never averaged.
        // Parts that start at multiples of a power of two come straight from the stored sums.
        RowsPerFit = IsImported || range.LengthS <= _everyFrameUpToS
            ? 1
            : (long)BitOperations.RoundUpToPowerOf2((ulong)Math.Max(2, Math.Ceiling(range.LengthS * RateHz / MaxMeans)));
        foreach (var track in suited)
        {
            if (session.FirstRowBetween(track, range.FromS, range.ToS) is { } fromRow)
            {
                var fitter = new ColeFitter([.. track.Tones.Select(tone => tone.FrequencyHz)]);
                var toRow = session.RowsBetween(track, range.FromS, range.ToS).To;
                var spectra = RowsPerFit == 1 ? Frames(session, track, fromRow, toRow) : Means(session, track, fromRow, toRow);
                _fits.AddRange(spectra.Select(each => (each.Row, each.Ohms is null ? null : Fit(fitter, each.Ohms))));
            }
        }

        SortAndMarkGaps();
    }

    public double RateHz { get; }
    public bool IsImported { get; }
    public long RowsPerFit { get; }

    /// <summary>In order, each at its middle row. Null where there is no determined fit, and at the start of a gap.</summary>
    public IReadOnlyList<(long Row, ColeFit? Fit)> Fits => _fits;

    public int Determined { get; private set; }
    public int Undetermined { get; private set; }
    public long UnusableFrames { get; private set; }

    /// <summary>A transfer impedance is not that of any one piece of tissue.</summary>
    public static bool Suits(Track track) =>
        track.Kind == TrackKind.Impedance && track.Tones.DistinctBy(tone => tone.FrequencyHz).Count() >= ColeFitter.MinTones;

    /// <summary>What the values are, and what was left out.</summary>
    public string Caption() => _fits.Count == 0 ? "There are no frames of three or more tones in view." : string.Concat(
        RowsPerFit == 1
            ? $"Every {(IsImported ? "spectrum" : "frame")} is fitted."
            : $"Each point is a fit to the mean of {RowsPerFit:N0} frames. "
                + $"Zoom in to {Math.Floor(_everyFrameUpToS):0} s or less for every frame.",
        Undetermined > 0 ? $" Left out: {Undetermined:N0} of {Determined + Undetermined:N0} fits, which determine no arc." : "",
        UnusableFrames > 0 ? $" Unusable frames left out: {UnusableFrames:N0}." : "");

    private IEnumerable<(long Row, Complex[]? Ohms)> Frames(SessionReader session, Track track, long fromRow, long toRow)
    {
        var ohms = new Complex[track.Tones.Count];
        foreach (var block in session.Blocks(track, fromRow, toRow))
        {
            for (var row = Math.Max(fromRow, block.FirstRow); row < Math.Min(toRow, block.EndRow); row++)
            {
                var index = (int)(row - block.FirstRow);
                for (int tone = 0, at = index * track.Width; tone < ohms.Length; tone++, at += 2)
                {
                    ohms[tone] = new Complex(block.Values[at], block.Values[at + 1]);
                }

                var isUsable = (block.Quality[index] & FrameQuality.Unusable) == 0;
                UnusableFrames += isUsable ? 0 : 1;
                yield return (row, isUsable ? ohms : null);
            }
        }
    }

    private IEnumerable<(long Row, Complex[]? Ohms)> Means(SessionReader session, Track track, long fromRow, long toRow)
    {
        for (long from = fromRow, to; from < toRow; from = to)
        {
            to = Math.Min(toRow, ((from / RowsPerFit) + 1) * RowsPerFit);
            var (ohms, rows) = session.Mean(track, from, to);
            UnusableFrames += rows.StoredRows - rows.UsableRows;
            yield return ((from + to) / 2, rows.UsableRows > 0 ? ohms : null);
        }
    }

    private ColeFit? Fit(ColeFitter fitter, Complex[] ohms)
    {
        var isDetermined = fitter.TryFit(ohms, out var fit) && fit.IsDetermined;
        _ = isDetermined ? Determined++ : Undetermined++;
        return isDetermined ? fit : null;
    }

    private void SortAndMarkGaps()
    {
        var rows = _fits.Select(each => each.Row).Order().ToList();
        _fits.AddRange(rows.Zip(rows.Skip(1)).Where(pair => pair.Second - pair.First > RowsPerFit)
            .Select(pair => (pair.First + 1, default(ColeFit?))));
        _fits.Sort((one, other) => one.Row.CompareTo(other.Row));
    }
}
