using System.Numerics;
using BioZ.Analysis.Measures;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Cole;

/// <summary>Cole fits along one input: of every row if that is quick, and else of the means of equal parts.</summary>
internal sealed class ColeCourse : MeasureState
{
    /// <summary>Frames times tones: half a minute of eight tones.</summary>
    private const int MaxFittedValues = 1 << 18;

    private const int MaxMeans = 512;

    /// <summary>The finest stored sums. Means of fewer rows are taken from the rows themselves.</summary>
    private const int SummedRows = 256;

    /// <summary>Frames times tones that are read for such means.</summary>
    private const int MaxReadValues = 1 << 22;

    private readonly List<(long Row, ColeFit? Fit)> _fits = [];
    private readonly MeasureInputs _inputs;
    private readonly IReadOnlyList<Track> _tracks;
    private readonly HashSet<int> _trackIds;
    private readonly double _everyFrameUpToS;
    private long _usableRows;
    private RowMean? _mean;

    /// <param name="tracks">Those of one input, all of which suit a <see cref="RowFitter"/>.</param>
    public ColeCourse(MeasureInputs inputs, IReadOnlyList<Track> tracks, Stretch range)
    {
        (_inputs, _tracks, _trackIds, Range) = (inputs, tracks, [.. tracks.Select(track => track.Id)], range);
        var (tones, rows) = (tracks.Max(track => track.Tones.Count), range.LengthS * RateHz);
        var upToS = MaxFittedValues / RateHz / tones;
        _everyFrameUpToS = upToS < 10 ? Math.Floor(100 * upToS) / 100 : Math.Floor(upToS);
        var leastRows = Math.Max(
            rows * tones > MaxReadValues ? SummedRows : 2, rows / Math.Clamp(MaxFittedValues / tones, 1, MaxMeans));

        // A file's neighbouring spectra may be of different wells or channels, and so are never averaged.
        // Parts that start at multiples of a power of two come straight from the stored sums.
        RowsPerFit = IsImported || range.LengthS <= upToS
            ? 1
            : (long)BitOperations.RoundUpToPowerOf2((ulong)Math.Ceiling(leastRows));
    }

    public Stretch Range { get; }
    public string Title => _inputs.TitleOf(_tracks[0]);
    public double RateHz => _tracks[0].RateHz;
    public double OffsetS => _tracks[0].OffsetS;
    public bool IsImported => !_inputs.HasTimes;
    public long RowsPerFit { get; }

    /// <summary>In order, each at its middle row. Null where there is no determined fit, and at the start of a gap.</summary>
    public IReadOnlyList<(long Row, ColeFit? Fit)> Fits => _fits;

    /// <summary>The rows, or means of rows, that the range has, usable or not.</summary>
    public int Spectra { get; private set; }

    public int Determined { get; private set; }
    public int Undetermined { get; private set; }
    public long UnusableFrames { get; private set; }
    public FrameQuality Flags { get; private set; }

    public double UsableShare =>
        Math.Min(1, _usableRows / Math.Max(1.0, _tracks[0].GridRowFrom(Range.ToS) - _tracks[0].GridRowFrom(Range.FromS)));

    internal override bool TakesRangeAtOnce => true;
    internal override object Findings => this;

    public override bool Reads(Track track) => _trackIds.Contains(track.Id);

    public override void Add(Stretch stretch, IEnumerable<Block> blocks)
    {
        foreach (var block in blocks)
        {
            if (_mean?.Track.Id != block.Track.Id)
            {
                FitMean();
                _mean = new RowMean(block.Track);
            }

            for (var index = 0; index < block.RowCount; index++)
            {
                var (row, quality) = (block.FirstRow + index, block.Quality[index]);
                if (row / RowsPerFit != _mean.FirstRow / RowsPerFit)
                {
                    FitMean();
                }

                var isUsable = (quality & FrameQuality.Unusable) == 0;
                Count(stored: 1, usable: isUsable ? 1 : 0, quality);
                _mean.Add(row, isUsable ? block.Values.Slice(index * block.Track.Width, block.Track.Width) : []);
            }
        }
    }

    public override void Finish()
    {
        FitMean();
        var rows = _fits.Select(each => each.Row).Order().ToList();
        _fits.AddRange(rows.Zip(rows.Skip(1)).Where(pair => pair.Second - pair.First > RowsPerFit)
            .Select(pair => (pair.First + 1, default(ColeFit?))));
        _fits.Sort((one, other) => one.Row.CompareTo(other.Row));
    }

    public override IReadOnlyList<MeasureResult> Summarize() => [ColeResult.Of(this)];

    /// <summary>What people call its <see cref="Spectra"/>.</summary>
    public string SpectraWord() => IsImported ? "spectra" : RowsPerFit == 1 ? _tracks[0].RowWord() : "means";

    /// <summary>What was fitted, and what was left out.</summary>
    public string Caption() => _fits.Count == 0 ? "The range has no frames of three or more tones." : string.Concat(
        RowsPerFit == 1
            ? $"Every {(IsImported ? "spectrum" : _tracks[0].RowWord(1))} is fitted."
            : $"Each point is a fit to the mean of {RowsPerFit:N0} {_tracks[0].RowWord()}. "
                + $"In a range of {_everyFrameUpToS} s or less, every {_tracks[0].RowWord(1)} is fitted.",
        Undetermined > 0 ? $" Left out: {Undetermined:N0} of {Determined + Undetermined:N0} fits, which determine no arc." : "",
        UnusableFrames > 0 ? $" Unusable frames left out: {UnusableFrames:N0}." : "");

    internal override bool TryReadSums(SessionReader session, CancellationToken cancel)
    {
        foreach (var track in RowsPerFit < SummedRows ? [] : _tracks)
        {
            var (fitter, toRow) = (new RowFitter(track), session.RowsBetween(track, Range.FromS, Range.ToS).To);
            for (long from = session.FirstRowBetween(track, Range.FromS, Range.ToS) ?? toRow, to; from < toRow; from = to)
            {
                cancel.ThrowIfCancellationRequested();
                to = Math.Min(toRow, ((from / RowsPerFit) + 1) * RowsPerFit);
                var (ohms, rows) = session.Mean(track, from, to);
                Count(rows.StoredRows, rows.UsableRows, rows.Quality);
                Fit(fitter, (from + to) / 2, rows.UsableRows > 0 ? ohms : []);
            }
        }

        return RowsPerFit >= SummedRows;
    }

    private void Count(long stored, long usable, FrameQuality quality) =>
        (_usableRows, UnusableFrames, Flags) = (_usableRows + usable, UnusableFrames + stored - usable, Flags | quality);

    private void FitMean()
    {
        if (_mean is { IsEmpty: false })
        {
            Fit(_mean.Fitter, _mean.MiddleRow, _mean.Take());
        }
    }

    /// <param name="ohms">Empty if no row was usable.</param>
    private void Fit(RowFitter fitter, long row, ReadOnlySpan<Complex> ohms)
    {
        var arc = ohms.IsEmpty ? null : fitter.Arc(ohms);
        Spectra++;
        Determined += arc is null ? 0 : 1;
        Undetermined += arc is null && !ohms.IsEmpty ? 1 : 0;
        _fits.Add((row, arc));
    }

    /// <summary>The mean at each tone of the rows that go into one fit.</summary>
    private sealed class RowMean(Track track)
    {
        private readonly Complex[] _sums = new Complex[track.Tones.Count], _means = new Complex[track.Tones.Count];
        private readonly int[] _counts = new int[track.Tones.Count];
        private long _lastRow;
        private bool _hasUsableRow;

        public Track Track => track;
        public RowFitter Fitter { get; } = new(track);
        public bool IsEmpty { get; private set; } = true;
        public long FirstRow { get; private set; }
        public long MiddleRow => (FirstRow + _lastRow + 1) / 2;

        /// <param name="values">Empty for an unusable row.</param>
        public void Add(long row, ReadOnlySpan<float> values)
        {
            (FirstRow, _lastRow, IsEmpty) = (IsEmpty ? row : FirstRow, row, false);
            _hasUsableRow |= !values.IsEmpty;
            for (var tone = 0; 2 * tone < values.Length; tone++)
            {
                if (new Complex(values[2 * tone], values[(2 * tone) + 1]) is var ohms && Complex.IsFinite(ohms))
                {
                    _sums[tone] += ohms;
                    _counts[tone]++;
                }
            }
        }

        /// <summary>Gives the means, or none if no row was usable, and starts afresh.</summary>
        public ReadOnlySpan<Complex> Take()
        {
            for (var tone = 0; tone < _sums.Length; tone++)
            {
                (_means[tone], _sums[tone], _counts[tone]) = (_sums[tone] / _counts[tone], 0, 0);
            }

            var means = _hasUsableRow ? _means : [];
            (IsEmpty, _hasUsableRow) = (true, false);
            return means;
        }
    }
}
