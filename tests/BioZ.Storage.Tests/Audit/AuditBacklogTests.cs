using BioZ.Storage.Audit;

namespace BioZ.Storage.Tests.Audit;

public sealed class AuditBacklogTests : AuditedFolder
{
    public AuditBacklogTests() => Log.Append(Note("First."));

    private string[] WaitingFiles => Directory.GetFiles(Folder.Root, "audit.waiting-*.json");

    [Fact]
    public async Task Entries_outlast_a_shutdown_during_a_locked_database_and_the_next_start_stores_them()
    {
        var closing = new AuditLog(Folder, Time);
        var stoppedUtc = Time.GetUtcNow().UtcDateTime;
        using (Sql("BEGIN IMMEDIATE"))
        {
            closing.AppendSoon(Note("Stopped."));
            closing.AppendSoon(Note("Stopped."));

            // They are on disk before the shutdown, so a kill would not lose them either.
            await Eventually.Holds(() => WaitingFiles.Length > 0);
            await closing.DisposeAsync();
        }

        Time.Advance(TimeSpan.FromHours(1));
        await using var restarted = new AuditLog(Folder, Time);

        await Eventually.Holds(() => WaitingFiles.Length == 0);
        Assert.Equal([("Stopped.", stoppedUtc), ("Stopped.", stoppedUtc)], Entries()[1..].Select(e => (e.Summary, e.TimeUtc)));
        Assert.Equal(new AuditVerification(3, null), AuditVerification.Run(Admin, Folder));
    }

    [Fact]
    public async Task The_first_entry_of_a_new_log_keeps_its_action_when_it_has_to_wait()
    {
        using var scratch = new ScratchFolder();
        using var folder = DataFolder.Open(scratch.Path);
        await using var log = new AuditLog(folder, Time);
        using (AuditTurn.Take(folder, givesUp: null))
        {
            log.AppendSoon(Note("Refused."));
            await Task.Delay(400, TestContext.Current.CancellationToken);
        }

        await Eventually.Holds(() => log.WaitingCount == 0);
        Assert.Equal("Refused.", Assert.Single(new AuditReader(folder, log).Read(Admin, new(), 10).Entries).Summary);
    }

    [Fact]
    public async Task An_entry_made_after_the_log_closed_goes_before_the_next_one_of_any_process()
    {
        await LeaveWaitingAsync("Late.");

        Log.Append(Note("Next."));

        Assert.Equal(["First.", "Late.", "Next."], Entries().Select(entry => entry.Summary));
        Assert.Empty(WaitingFiles);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_crash_while_waiting_entries_are_stored_neither_loses_nor_doubles_them(bool isAfterTheCommit)
    {
        await LeaveWaitingAsync("Late.");
        var (path, content) = (WaitingFiles.Single(), File.ReadAllBytes(WaitingFiles.Single()));
        if (isAfterTheCommit)
        {
            Log.Append(Note("Next."));
        }

        File.Delete(path);
        File.WriteAllBytes(Path.ChangeExtension(path, "2.json"), content);
        Log.Append(Note("After the restart."));

        Assert.Single(Entries(), entry => entry.Summary == "Late.");
        Assert.Empty(WaitingFiles);
    }

    [Fact]
    public async Task An_altered_waiting_entry_is_kept_as_unverified_text()
    {
        await LeaveWaitingAsync("Late.");
        var path = WaitingFiles.Single();
        File.WriteAllText(path, File.ReadAllText(path).Replace("root", "eve", StringComparison.Ordinal));

        Log.Append(Note("Next."));

        Assert.Equal(("(system)", "audit.unverified"), (Entries()[1].Actor, Entries()[1].Action));
        Assert.Contains("Late.", Entries()[1].Details);
    }

    [Fact]
    public async Task Writers_wait_their_turn_behind_a_slow_one()
    {
        await using var other = new AuditLog(Folder, Time);
        Task[] writers;
        using (FileLock.TryTake(Folder.PathOf("audit.lock"), TimeSpan.FromSeconds(10)))
        {
            writers = [.. new[] { Log, Log, other }.Select(log =>
                Task.Factory.StartNew(() => log.Append(Note("Imported.")), TaskCreationOptions.LongRunning))];

            // Longer than the database is waited for. A process that starts on a busy machine can take this long.
            await Task.Delay(TimeSpan.FromSeconds(6.5));
        }

        await Task.WhenAll(writers);
        Assert.Equal(new AuditVerification(4, null), AuditVerification.Run(Admin, Folder));
    }

    private static AuditEvent Note(string summary) => new(Admin, "test.note", summary);

    private async Task LeaveWaitingAsync(string summary)
    {
        var closed = new AuditLog(Folder, Time);
        await closed.DisposeAsync();
        closed.AppendSoon(Note(summary));
    }
}
