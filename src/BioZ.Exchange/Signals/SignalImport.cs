using BioZ.Analysis.Vitals;
using BioZ.Formats.Signals;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Signals;

/// <summary>What became of a recording.</summary>
internal sealed record ImportedSignals(
    string SessionId, string File, IReadOnlyList<ImportedSignal> Signals, double DurationS, int Marks,
    IReadOnlyList<string> Warnings)
{
    public string Sentence() => FormattableString.Invariant(
        $"Stored {File} as session {SessionId}: {Count(Signals.Count, "signal")}, {DurationS:0.###} s, {Count(Marks, "mark")}.");

    private static string Count(int count, string thing) => $"{count} {thing}{(count == 1 ? "" : "s")}";
}

internal sealed record ImportedSignal(string Name, string Unit, double RateHz, int Gaps)
{
    public SignalType TakenAs => SignalTypes.Guess(Name, Unit);
}

/// <summary>Stores a recording as a session: each signal a baseband track at its own rate, and each annotation a mark.</summary>
internal static class SignalImport
{
    /// <summary>Stands where a measured track names its module. All of a file's signals share one clock.</summary>
    public const string Module = "file";

    private const int BlockRows = 4096;
    private const int BlocksPerCommit = 256;
    private const int StoredBytesPerSample = 7;
    private const int MaxFileNameLength = 255;
    private const int MaxGapEvents = 10_000;

    public static void RequireImporter(Actor actor) => actor.Require(Roles.Operator, "import a recording");

    /// <summary>An import that is cancelled, or fails part way, leaves no session.</summary>
    /// <param name="progress">Is told the share that is stored.</param>
    public static ImportedSignals Store(
        Actor actor, SessionStore store, string path, SignalFile file, SessionNotes notes, DateTime nowUtc,
        Action<double> progress, CancellationToken cancel)
    {
        RequireImporter(actor);
        var signals = file.Signals.Where(signal => signal.Samples.Any(float.IsFinite)).ToList();
        if (signals.Count == 0)
        {
            throw new InvalidDataException($"{Path.GetFileName(path)} holds no samples: name a recording that has some.");
        }

        var header = new SessionHeader
        {
            Id = SessionHeader.NewId(nowUtc),
            StartedUtc = nowUtc,
            Operator = actor.Name,
            Notes = notes.Checked(),
            ImportedFrom = UserText.Required(Path.GetFileName(path), "The file's name", MaxFileNameLength),
        };
        var (samples, stored) = (signals.Sum(signal => (long)signal.Samples.Length), 0.0);
        store.Space.Require(StoredBytesPerSample * samples, "this recording");
        var imported = Describe(header, file, signals);
        cancel.ThrowIfCancellationRequested();
        store.CreateWhole(actor, header, writer =>
        {
            foreach (var blocks in signals.SelectMany((signal, index) => Blocks(signal, index + 1)).Chunk(BlocksPerCommit))
            {
                writer.Commit(blocks, [], []);
                progress((stored += blocks.Sum(block => block.Values.Length)) / samples);
                cancel.ThrowIfCancellationRequested();
            }

            writer.Commit([], [.. Events(file, signals, imported.Warnings)], []);
        });
        return imported;
    }

    private static ImportedSignals Describe(SessionHeader header, SignalFile file, List<Signal> signals)
    {
        var stored = signals.ConvertAll(
            signal => new ImportedSignal(signal.Name, signal.Unit, signal.RateHz, signal.Gaps().Count()));
        return new ImportedSignals(
            header.Id, header.ImportedFrom!, stored, signals.Max(signal => signal.DurationS), file.Annotations.Count,
            [
                .. file.Warnings,
                .. file.Signals.Except(signals)
                    .Select(signal => $"Signal '{signal.Name}' has no valid sample, and was left out."),
                .. stored.Where(signal => signal.Gaps > MaxGapEvents).Select(signal =>
                    $"Signal '{signal.Name}' has {signal.Gaps} gaps. All stay gaps, and the first {MaxGapEvents} are listed."),
            ]);
    }

    private static IEnumerable<Block> Blocks(Signal signal, int number)
    {
        var track = new Track
        {
            Id = number,
            Kind = TrackKind.Baseband,
            Module = Module,
            Channel = number,
            Signal = signal.Name,
            Unit = signal.Unit,
            RateHz = signal.RateHz,
        };
        for (int from = 0, to = 0; from < signal.Samples.Length; from = to = Math.Max(to, from + 1))
        {
            while (to < signal.Samples.Length && to - from < BlockRows && float.IsFinite(signal.Samples[to]))
            {
                to++;
            }

            if (to > from)
            {
                var block = new Block(track, to - from) { FirstRow = from };
                block.Append(signal.Samples.AsSpan(from..to), FrameQuality.None);
                yield return block;
            }
        }
    }

    private static IEnumerable<SessionEvent> Events(SignalFile file, List<Signal> signals, IEnumerable<string> warnings) =>
    [
        .. file.Start is { } start
            ? [Remark(FormattableString.Invariant($"The file starts at {start:yyyy-MM-dd HH:mm:ss.FFF}, by its own clock."))]
            : Array.Empty<SessionEvent>(),
        .. warnings.Select(warning => Remark($"Warning: {warning}")),
        .. file.Annotations.Select(Mark),
        .. signals.SelectMany((signal, index) => signal.Gaps().Take(MaxGapEvents).Select(gap =>
            new SessionEvent(1000 * gap.StartS, SessionEventKind.Gap, $"The file has no valid samples of {signal.Name} here.")
            {
                DurationMs = 1000 * gap.DurationS,
                Module = Module,
                Channel = index + 1,
            })),
    ];

    private static SessionEvent Mark(Annotation annotation) =>
        new(1000 * annotation.TimeS, SessionEventKind.Mark, $"{annotation.Label} {annotation.Note}".Trim())
        {
            DurationMs = 1000 * annotation.DurationS,
            Author = annotation.Annotator == "" ? null : $"annotator {annotation.Annotator}",
        };

    private static SessionEvent Remark(string text) => new(0, SessionEventKind.Settings, text);
}
