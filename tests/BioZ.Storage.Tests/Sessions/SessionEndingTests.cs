using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Backup;
using BioZ.Storage.Sessions;
using BioZ.Storage.Tests.Backup;

namespace BioZ.Storage.Tests.Sessions;

public sealed class SessionEndingTests : SessionFolder
{
    private static readonly Ending Stopped = Ending.By(Reviewer, EndCause.Stop, "Stopped by rita.");
    private static readonly Ending Finished = Ending.By(Operator, EndCause.Finished, "Ended by olga.");

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(true, "rita", "Session one ended early after 0.1 s. Stopped by rita.")]
    [InlineData(false, "olga", "Session one is complete after 0.1 s. Ended by olga.")]
    public async Task The_list_the_log_and_an_archive_tell_who_ended_a_session_and_why(bool isEarly, string actor, string summary)
    {
        var (writer, ending) = (BeginRecording(), isEarly ? Stopped : Finished);
        writer.Commit([Rows(1, "A", 100)], isEarly ? [new(100, SessionEventKind.Settings, "") { Ending = ending }] : [], []);

        Store.CompleteRecording(writer, ending);

        var entry = Assert.Single(new AuditReader(Folder, Log).Read(Reviewer, new(Action: "session.complete"), 9).Entries);
        Assert.Equal((actor, summary), (entry.Actor, entry.Summary));
        Assert.Equal(1, Store.Search(Reviewer, new() { EndedEarly = isEarly }, 0, 9).Total);
        Assert.Equal(0, Store.Search(Reviewer, new() { EndedEarly = !isEarly }, 0, 9).Total);
        Assert.Equal(["one.bioz"], Directory.GetFiles(Folder.PathOf("sessions")).Select(Path.GetFileName));

        await using var elsewhere = new Installation();
        new SessionArchiver(Folder, Log, Time).Write(Reviewer, "one", Folder.PathOf("one.archive"), Cancel);
        elsewhere.Importer.Import(Operator, Folder.PathOf("one.archive"), Cancel);
        Assert.All([Store.Find(Reviewer, "one"), elsewhere.Store.Find(Reviewer, "one")], session =>
            Assert.Equal((SessionState.Complete, ending, isEarly), (session.State, session.Ending, session.EndedEarly)));
    }

    [Fact]
    public void A_crash_is_named_and_the_gaps_that_were_open_are_counted_once()
    {
        using (var writer = BeginRecording())
        {
            // B fell silent at 300 ms, C after a gap that was closed, and D before its first frame. E sweeps.
            var sweep = BlockOf(TwoTones with { Id = 4, Module = "E", RateHz = 2 }, 0, new float[4]);
            writer.Commit(
                [Rows(1, "A", 1000), Rows(2, "B", 300), Rows(3, "C", 100), sweep],
                [
                    new(100, SessionEventKind.Gap, "Lost.") { DurationMs = 500, Module = "C", Channel = 1 },
                    new(0, SessionEventKind.Alarm, "D dropped out.") { Module = "D" },
                ],
                []);
        }

        var session = Store.Find(Reviewer, "one");

        Assert.Equal(
            (SessionState.Interrupted, EndCause.Crash, true), (session.State, session.Ending?.Cause, session.EndedEarly));
        Assert.Equal(700 + 500 + 400 + 1000, session.LostFrames);
        using var reader = Store.Open(Reviewer, "one");
        Assert.Equal(
            [("D", 0, 1000), ("C", 100, 500), ("B", 300, 700), ("C", 600, 400)],
            reader.Events().Where(each => each.Kind == SessionEventKind.Gap)
                .Select(gap => (gap.Module!, (int)gap.TimeMs, (int)gap.DurationMs)));
        Assert.Contains("ended unexpectedly", Assert.Single(reader.Events(), each => each.Ending is not null).Text);
    }

    [Fact]
    public async Task A_failed_disk_and_a_backup_are_not_taken_for_a_crash()
    {
        var writer = BeginRecording();
        using var scratch = new ScratchFolder();
        new FolderBackup(Folder, Log).Write(Actor.CommandLine, scratch["copy"], null, Cancel);

        Store.AbandonRecording(writer, Ending.BySystem(EndCause.Storage, "The disk failed."));

        await using var restored = new Installation(copyOf: scratch["copy"]);
        Assert.Equal(EndCause.Backup, restored.Store.Find(Reviewer, "one").Ending?.Cause);
        Assert.Equal(new Ending(EndCause.Storage, "(system)", "The disk failed."), Store.Find(Reviewer, "one").Ending);
    }

    [Theory]
    [InlineData(9980, false, 9.98)]
    [InlineData(9000, true, 10)]
    [InlineData(2000, false, 10)]
    public void Only_a_ragged_end_comes_before_the_common_end(int rows, bool isGap, double commonEndS)
    {
        using var writer = BeginRecording();
        SessionEvent gap = new(rows, SessionEventKind.Gap, "Lost.") { DurationMs = 10_000 - rows, Module = "B", Channel = 1 };
        writer.Commit([Rows(1, "A", 10_000), Rows(2, "B", rows)], isGap ? [gap] : [], []);

        using var reader = Store.Open(Reviewer, "one");
        Assert.Equal(commonEndS, reader.CommonEndS());
    }

    private static Block Rows(int id, string module, int count) =>
        BlockOf(TwoTones with { Id = id, Module = module, Channel = 1 }, 0, new float[4 * count]);

    private SessionWriter BeginRecording() => Store.CreateRecording(Operator, new SessionHeader
    {
        Id = "one",
        RunId = "run-1",
        StartedUtc = Time.GetUtcNow().UtcDateTime,
        Operator = Operator.Name,
        Notes = new(),
    });
}
