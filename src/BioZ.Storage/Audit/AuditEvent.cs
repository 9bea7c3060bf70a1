using BioZ.Storage.Accounts;

namespace BioZ.Storage.Audit;

/// <summary>Something to put in the audit log.</summary>
/// <param name="Action">The feature, a dot, and what was done: <c>run.start</c>, <c>user.disable</c>.</param>
/// <param name="Summary">One sentence for people.</param>
public sealed record AuditEvent(Actor Actor, string Action, string Summary)
{
    private const int MaxTextLength = 2000;

    /// <summary>The id of the run, session, calibration, alarm or user concerned.</summary>
    public string Subject { get; init; } = "";

    /// <summary>The exact figures; stored as JSON.</summary>
    public object? Details { get; init; }

    internal AuditEntry ToEntry(DateTime timeUtc) => new()
    {
        TimeUtc = timeUtc,
        Actor = OneLine(Actor.Name),
        Action = Action,
        Subject = OneLine(Subject),
        Summary = OneLine(Summary),
        Details = Details is null ? "{}" : StoredJson.WriteAsItCame(Details),
    };

    // A line break could forge a second entry in an export, and SQLite cuts text at a NUL.
    private static string OneLine(string text) =>
        string.Concat(text.Take(MaxTextLength).Select(letter => char.IsControl(letter) ? ' ' : letter));
}
