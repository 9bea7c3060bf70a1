using BioZ.Analysis;
using BioZ.Analysis.Measures;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>The rows of a track that lie in an export's range.</summary>
/// <param name="RateHz">As exported: never above the track's own.</param>
internal sealed record TrackSlice(Track Track, long FirstRow, long EndRow, double RateHz)
{
    public required double FromS { get; init; }
    public required double ToS { get; init; }
    public bool IsReduced => RateHz < Track.RateHz;

    /// <summary>Its rows are exported each with its own stamp, at no steady rate.</summary>
    public bool IsStamped => Track.Axis == TrackAxis.Stamped && !IsReduced;

    /// <summary>The rate as it may be given out: null for stamped or numbered rows.</summary>
    public double? SteadyRateHz => Track.HasTimes && !IsStamped ? RateHz : null;
}

/// <summary>The part of a session that is exported. Its ends are fixed at once, so a growing session reads alike twice.</summary>
internal sealed class SessionSlice
{
    private const int BatchValues = 65_536;
    private const int MaxBatchRows = 4096;

    private readonly Action<double>? _progress;
    private readonly TransferPhases _phases;
    private double _expectedRows;
    private double _readRows;

    /// <param name="progress">Is told the fraction done.</param>
    public SessionSlice(SessionReader session, ExportScope scope, Action<double>? progress, CancellationToken cancel)
    {
        var durationS = session.DurationS();
        RequireSense(session, scope);
        scope.Check(durationS);
        (Session, Scope, _progress, Cancel) = (session, scope, progress, cancel);
        (FromS, ToS) = (scope.FromS ?? 0, Math.Min(scope.ToS ?? durationS, durationS));
        _phases = new TransferPhases(session, FromS, ToS);
        Tracks = [.. session.Tracks.Where(track => IsWanted(track.Module)).Select(Cut).OfType<TrackSlice>()];
        Events = [.. session.Events().Where(happened =>
            (happened.TimeMs / 1000 >= FromS || (happened.TimeMs + happened.DurationMs) / 1000 > FromS)
            && !(happened.TimeMs / 1000 >= scope.ToS) && IsWanted(happened.Module))];
        if (scope.Cole && !Tracks.Any(ColeColumns.Suits))
        {
            throw new InvalidRequestException("A Cole fit needs three tones, which no input here has. Export without it.");
        }
    }

    public SessionReader Session { get; }
    public ExportScope Scope { get; }
    public CancellationToken Cancel { get; }
    public MeasureCatalog Measures { get; init; } = MeasureCatalog.BuiltIn;
    public double FromS { get; }
    public double ToS { get; }

    /// <summary>False if the rows are numbered spectra. No time of the slice is then in seconds, or may be given out.</summary>
    public bool HasTimes => Session.HasTimes();

    /// <summary>Only those with rows in the range.</summary>
    public IReadOnlyList<TrackSlice> Tracks { get; }

    /// <summary>Those that touch the range.</summary>
    public IReadOnlyList<SessionEvent> Events { get; }

    /// <summary>A time or rate as it may be given out.</summary>
    public double? Seconds(double value) => HasTimes ? value : null;

    /// <summary>Whether the export is to hold what belongs to this module, or to none.</summary>
    public bool IsWanted(string? module) => Scope.Module is null || module is null || module == Scope.Module;

    /// <summary>Those of the measures that have something to say here, with the settings that the session holds.</summary>
    /// <remarks>
    /// For one module's export, a measure gets that module's tracks alone, and so leaves out what needs others.
    /// </remarks>
    public List<SessionMeasure> Applicable(IEnumerable<Measure> measures) =>
    [
        .. measures.Select(measure => SessionMeasure.Of(measure, Session).On(Session.Tracks.Where(each => IsWanted(each.Module))))
            .Where(measure => measure.Applies),
    ];

    /// <summary>For a format that does not go by the rows that it reads here.</summary>
    public void Report(double fractionDone) => _progress?.Invoke(fractionDone);

    /// <summary>Says what will be read, for the progress to count against.</summary>
    public void Expect(IEnumerable<TrackSlice> tracks, int passes = 1) =>
        _expectedRows += passes * tracks.Sum(track => (double)(track.EndRow - track.FirstRow));

    /// <summary>The tones whose phase is flagged as uncertain in any of the track's rows.</summary>
    public List<TrackTone> TonesOfUncertainPhase(TrackSlice part)
    {
        if (part.Track.Kind != TrackKind.Transfer)
        {
            return [];
        }

        var quality = Session.Statistics(part.Track, 0, TrackQuantity.Phase, part.FirstRow, part.EndRow).Quality;
        var degrees = _phases.Degrees(part.Track, part.FirstRow, part.EndRow, quality);
        return [.. part.Track.Tones.Where((_, tone) => TransferPhases.FlagOf(degrees[tone]) != 0)];
    }

    /// <summary>Each batch is valid until the next is asked for.</summary>
    public IEnumerable<RowBatch> Read(TrackSlice track)
    {
        var batch = new RowBatch(track.Track.Width);
        var averager = new RowAverager(track.Track, track.RateHz, batch, _phases);
        for (var row = track.FirstRow; row < track.EndRow;)
        {
            Cancel.ThrowIfCancellationRequested();
            batch.Clear();
            var next = ReadSome(track, row, averager, batch);
            (_readRows, row) = (_readRows + next - row, next);
            if (row == track.EndRow)
            {
                averager.Flush();
            }

            _progress?.Invoke(Math.Min(1, _readRows / _expectedRows));
            if (batch.Rows.Count > 0)
            {
                yield return batch;
            }
        }
    }

    private static void RequireSense(SessionReader session, ExportScope scope)
    {
        if (!session.HasTimes() && scope is not { FromS: null, ToS: null, RateHz: null })
        {
            throw new InvalidRequestException("This session's spectra have no times. Export it without a range or a rate.");
        }

        if (scope.Module is { } module && session.Tracks.All(track => track.Module != module))
        {
            throw new InvalidRequestException(
                $"The session has no module '{module[..Math.Min(module.Length, 60)]}'. Give one of its serial numbers.");
        }
    }

    // No query stays open between batches: a stalled download would keep a recording's write-ahead log from shrinking.
    private long ReadSome(TrackSlice slice, long fromRow, RowAverager averager, RowBatch batch)
    {
        var width = slice.Track.Width;

        // EDF+ holds a batch of every track at once.
        var wanted = Math.Min(MaxBatchRows, BatchValues / width) / (1 + (Tracks.Count / 16));
        foreach (var block in Session.Blocks(slice.Track, fromRow, slice.EndRow))
        {
            batch.Conditions.Add(block.Conditions);
            var end = Math.Min(block.EndRow, slice.EndRow);
            for (var row = Math.Max(block.FirstRow, fromRow); row < end; row++, wanted--)
            {
                var index = (int)(row - block.FirstRow);
                averager.Add(row, block.TimeS(index), block.Values.Slice(index * width, width), block.Quality[index]);
            }

            if (wanted <= 0)
            {
                return end;
            }
        }

        return slice.EndRow;
    }

    private TrackSlice? Cut(Track track)
    {
        var (from, end) = (Session.RowFrom(track, FromS), Math.Min(Session.RowFrom(track, ToS), Session.EndRow(track)));
        if (from >= end || Session.Blocks(track, from, end).FirstOrDefault() is not { } first)
        {
            return null;
        }

        from = Math.Max(from, first.FirstRow);
        return new TrackSlice(track, from, end, Math.Min(Scope.RateHz ?? track.RateHz, track.RateHz))
        {
            FromS = Session.TimeS(track, from),
            ToS = track.Axis == TrackAxis.Stamped ? Math.Min(ToS, Session.TimeS(track, end)) : Session.TimeS(track, end),
        };
    }
}
