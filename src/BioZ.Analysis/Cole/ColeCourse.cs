using System.Numerics;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Cole;

/// <summary>Cole fits along one input: of every frame if that is quick, and else of the means of equal parts.</summary>
internal sealed class ColeCourse
{
    /// <summary>Frames times tones: half a minute of eight tones.</summary>
    private const int MaxFittedValues = 1 << 18;

    private const int MaxMeans = 512;

    /// <summary>The finest stored sums. Means of fewer rows are taken from the rows themselves.</summary>
    private const int SummedRows = 256;

    /// <summary>Frames times tones that are read for such means.</summary>
    private const int MaxReadValues = 1 << 22;

    private readonly List<(long Row, ColeFit? Fit)> _fits = [];
    private readonly double _everyFrameUpToS;
    private readonly Track _first;

    /// <param name="tracks">Those of one input, of which one at least <see cref="Suits"/>.</param>
    public ColeCourse(SessionReader session, IEnumerable<Track> tracks, Stretch range)
    {
        var suited = tracks.Where(Suits).ToList();
        (_first, RateHz, IsImported) = (suited[0], suited[0].RateHz, session.Header.HasNoTimeAxis);
        var (tones, rows) = (suited.Max(track => track.Tones.Count), range.LengthS * RateHz);
        var upToS = MaxFittedValues / RateHz / tones;
        _everyFrameUpToS = upToS < 10 ? Math.Floor(100 * upToS) / 100 : Math.Floor(upToS);
        var leastRows = Math.Max(
            rows * tones > MaxReadValues ? SummedRows : 2, rows / Math.Clamp(MaxFittedValues / tones, 1, MaxMeans));

        // A file's neighbouring spectra may be of different wells or channels, and so are never averaged.
        // Parts that start at multiples of a power of two come straight from the stored sums.
        RowsPerFit = IsImported || range.LengthS <= upToS
            ? 1
            : (long)BitOperations.RoundUpToPowerOf2((ulong)Math.Ceiling(leastRows));
        foreach (var track in suited)
        {
            if (session.FirstRowBetween(track, range.FromS, range.ToS) is { } fromRow)
            {
                var fitter = new RowFitter(track);
                var toRow = session.RowsBetween(track, range.FromS, range.ToS).To;
                var spectra = RowsPerFit switch
                {
                    1 => Frames(session, track, fromRow, toRow),
                    < SummedRows => MeansOf(Frames(session, track, fromRow, toRow), track.Tones.Count),
                    _ => Means(session, track, fromRow, toRow),
                };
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

    public static bool Suits(Track track) => RowFitter.Suits(track);

    /// <summary>What the values are, and what was left out.</summary>
    public string Caption() => _fits.Count == 0 ? "There are no frames of three or more tones in view." : string.Concat(
        RowsPerFit == 1
            ? $"Every {(IsImported ? "spectrum" : _first.RowWord(1))} is fitted."
            : $"Each point is a fit to the mean of {RowsPerFit:N0} {_first.RowWord()}. "
                + $"Zoom in to {_everyFrameUpToS} s or less for every {_first.RowWord(1)}.",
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

    /// <summary>In one reading: asking for each mean by itself would read a large block again and again.</summary>
    private IEnumerable<(long Row, Complex[]? Ohms)> MeansOf(IEnumerable<(long Row, Complex[]? Ohms)> frames, int tones)
    {
        var (sums, counts, first, last) = (new Complex[tones], new int[tones], -1L, -1L);
        foreach (var (row, ohms) in frames.Append((long.MaxValue, null)))
        {
            if (first >= 0 && row / RowsPerFit != first / RowsPerFit)
            {
                yield return ((first + last + 1) / 2,
                    counts.Max() > 0 ? [.. sums.Select((sum, tone) => sum / counts[tone])] : null);
                Array.Clear(sums);
                Array.Clear(counts);
                first = -1;
            }

            (first, last) = (first < 0 ? row : first, row);
            for (var tone = 0; tone < ohms?.Length; tone++)
            {
                if (Complex.IsFinite(ohms[tone]))
                {
                    sums[tone] += ohms[tone];
                    counts[tone]++;
                }
            }
        }
    }

    private ColeFit? Fit(RowFitter fitter, Complex[] ohms)
    {
        var fit = fitter.Fit(ohms);
        var isDetermined = fit is { IsDetermined: true };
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
