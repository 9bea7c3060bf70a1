using System.Security.Cryptography;
using System.Text;
using BioZ.Storage.Audit;
using Microsoft.Data.Sqlite;

namespace BioZ.Storage.Tests.Audit;

public sealed class AuditChainTests : AuditedFolder
{
    public AuditChainTests()
    {
        for (var number = 1; number <= 5; number++)
        {
            Append($"Event {number}.");
        }
    }

    private string HeadPath => Folder.PathOf("audit.head");

    [Fact, Quick]
    public void An_untouched_log_is_intact_and_hashed_as_documented()
    {
        var fields = "6:origin1:124:2026-03-01T12:00:00.000Z4:root9:test.note0:8:Event 1.2:{}";
        var expected = HMACSHA256.HashData(File.ReadAllBytes(Folder.PathOf("audit.key")), Encoding.UTF8.GetBytes(fields));

        Assert.Equal(new AuditVerification(5, null), Verify());
        Assert.Equal(Convert.ToHexStringLower(expected), Entries()[0].Hash);
    }

    [Theory, Quick]
    [InlineData("UPDATE AuditEntries SET Summary = 'x'")]
    [InlineData("DELETE FROM AuditEntries")]
    public void The_database_refuses_changes(string sql) =>
        Assert.Contains("append-only", Assert.Throws<SqliteException>(() => Sql(sql)).Message);

    [Theory, Quick]
    [InlineData("UPDATE AuditEntries SET TimeUtc = 'yesterday' WHERE Id = 3", "Entry 3 was altered")]
    [InlineData("UPDATE AuditEntries SET Actor = 'eve' WHERE Id = 3", "Entry 3 was altered")]
    [InlineData("UPDATE AuditEntries SET Action = 'test.other' WHERE Id = 1", "Entry 1 was altered")]
    [InlineData("UPDATE AuditEntries SET Details = '[]' WHERE Id = 5", "Entry 5 was altered")]
    [InlineData("UPDATE AuditEntries SET Subject = 'Event', Summary = ' 2.' WHERE Id = 2", "Entry 2 was altered")]
    [InlineData("UPDATE AuditEntries SET Subject = x'' WHERE Id = 2", "Entry 2 was altered")]
    [InlineData("UPDATE AuditEntries SET Id = -Id WHERE Id IN (2, 3); UPDATE AuditEntries SET Id = 5 + Id WHERE Id < 0",
        "Entry 2 was altered")]
    [InlineData("DELETE FROM AuditEntries WHERE Id = 1", "Entry 1 is missing")]
    [InlineData("DELETE FROM AuditEntries WHERE Id = 3", "Entry 3 is missing")]
    [InlineData("DELETE FROM AuditEntries WHERE Id > 3", "Entry 4 is missing")]
    [InlineData("DELETE FROM AuditEntries", "Entry 1 is missing")]
    public void Tampering_is_named_and_later_entries_do_not_heal_it(string sql, string problem)
    {
        Tamper(sql);
        Assert.StartsWith(problem, Verify().Problem);

        Append("Later.");
        Assert.StartsWith(problem, Verify().Problem);
    }

    [Theory, Quick]
    [InlineData(true)]
    [InlineData(false)]
    public void A_cut_tail_cannot_be_hidden_by_forging_or_removing_the_head(bool forge)
    {
        var signature = File.ReadAllText(HeadPath).Split(' ')[2];
        Tamper("DELETE FROM AuditEntries WHERE Id > 3");
        File.Delete(HeadPath);
        if (forge)
        {
            File.WriteAllText(HeadPath, $"3 {Entries()[2].Hash} {signature}");
        }

        Assert.StartsWith("Entries from 4 on may be missing", Verify().Problem);
        Append("Later.");
        Assert.StartsWith("Entries may be missing before entry 4", Verify().Problem);
    }

    [Fact, Quick]
    public void A_crash_between_the_entry_and_the_head_is_not_tampering()
    {
        var headBefore = File.ReadAllBytes(HeadPath);
        Append("Stored, and then the power failed.");
        File.WriteAllBytes(HeadPath, headBefore);
        File.WriteAllText(HeadPath + ".new", "6 half-writ");
        Assert.Equal(new AuditVerification(6, null), Verify());

        Append("After the restart.");
        Assert.Equal(new AuditVerification(7, null), Verify());
    }

    [Fact, Quick]
    public void Without_its_key_the_log_neither_verifies_nor_grows()
    {
        File.Delete(Folder.PathOf("audit.key"));

        Assert.Contains("audit.key is missing", Verify().Problem);
        Assert.Contains("key is missing", Assert.Throws<IOException>(() => Append("Later.")).Message);
    }

    [Fact, Quick]
    public void Awkward_text_is_stored_on_one_line_and_still_verifies()
    {
        string[] texts = ["line\r\nbreak", "nul\0inside", "half \ud83d pair", "\uFEFFmark", new string('a', 1999) + "😀", "007"];
        foreach (var text in texts)
        {
            Log.Append(
                new AuditEvent(Admin, "test.note", text) { Subject = text, Details = new { text, currentA = double.NaN } });
        }

        Assert.Equal(new AuditVerification(11, null), Verify());
        Assert.Equal(["line  break", "nul inside"], Entries()[5..7].Select(entry => entry.Summary));
    }

    [Fact]
    public void A_stop_during_a_locked_database_keeps_its_time_and_its_place()
    {
        var stoppedAt = Time.GetUtcNow().UtcDateTime;
        using (Sql("BEGIN IMMEDIATE"))
        {
            Log.AppendSoon(new AuditEvent(Admin, "run.stop", "Stopped."));
            Assert.Contains("audit log", Assert.Throws<IOException>(() => Append("Refused start.")).Message);
            Assert.Equal(1, Log.WaitingCount);
            Time.Advance(TimeSpan.FromMinutes(1));
        }

        Append("Started.");

        Assert.Equal(
            [("Stopped.", stoppedAt), ("Started.", stoppedAt.AddMinutes(1))], Entries()[5..].Select(e => (e.Summary, e.TimeUtc)));
        Assert.Equal(new AuditVerification(7, null), Verify());
    }

    private void Append(string summary) => Log.Append(new AuditEvent(Admin, "test.note", summary));

    private AuditVerification Verify() => AuditVerification.Run(Admin, Folder);

    private void Tamper(string sql) =>
        Sql($"DROP TRIGGER AuditEntriesNoUpdate; DROP TRIGGER AuditEntriesNoDelete; {sql}").Dispose();
}
