using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Storage.Tests.Audit;

[Quick]
public sealed class AuditReaderTests : AuditedFolder
{
    private readonly AuditReader _reader;

    public AuditReaderTests()
    {
        _reader = new AuditReader(Folder, Log);
        (string Actor, string Action, string Summary)[] events =
            [("ann", "run.start", "At 50% of the limit."), ("bob", "run.stop", "After 50 s."), ("ann", "runner.x", "It's a_b!")];
        foreach (var (actor, action, summary) in events)
        {
            Log.Append(new AuditEvent(new(actor, Roles.Operator), action, summary)
            {
                Subject = action[^1..],
                Details = new { by = $"{actor}7" },
            });
            Time.Advance(TimeSpan.FromDays(1));
        }
    }

    [Fact]
    public void Filters_narrow_the_log_and_text_is_never_a_pattern()
    {
        long[] Found(AuditFilter filter) => [.. Entries(filter).Select(entry => entry.Id)];
        var second = new DateTimeOffset(2026, 3, 2, 14, 0, 0, TimeSpan.FromHours(2));

        Assert.Equal([1], Found(new(Text: "50%")));
        Assert.Equal([3], Found(new(Text: "_")));
        Assert.Equal([3], Found(new(Text: "IT'S A_B!")));
        Assert.Equal([2], Found(new(Text: "bob7")));
        Assert.Equal([1, 3], Found(new(Actor: "ann")));
        Assert.Equal([1, 2], Found(new(Action: "run")));
        Assert.Equal([2], Found(new(Action: "run.stop")));
        Assert.Equal([3], Found(new(Subject: "x")));
        Assert.Equal([2, 3], Found(new(From: second)));
        Assert.Equal([1], Found(new(To: second)));
    }

    [Fact]
    public void Pages_do_not_shift_as_the_log_grows()
    {
        var first = _reader.Read(Admin, new(), 2);
        Log.Append(new AuditEvent(Admin, "test.note", "Meanwhile."));
        var second = _reader.Read(Admin, new(), 2, first.NextBefore);

        Assert.Equal([3, 2, 1], first.Entries.Concat(second.Entries).Select(entry => entry.Id));
        Assert.Null(second.NextBefore);
    }

    [Fact]
    public void Limits_and_roles_are_checked()
    {
        Assert.Throws<InvalidRequestException>(() => _reader.Read(Admin, new(), 1001));
        Assert.Throws<InvalidRequestException>(() => _reader.Read(Admin, new(Text: new string('x', 501)), 10));
        Assert.Throws<ForbiddenException>(() => _reader.Read(Actor.System, new(), 10));
        Assert.Throws<ForbiddenException>(() => _reader.Export(Actor.System, new()));
    }
}
