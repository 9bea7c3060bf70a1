using BioZ.Impedance;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Audit;

/// <summary>Which entries to read. What is empty does not narrow them.</summary>
/// <param name="Text">Found anywhere in the actor, subject, summary or details, in either case for ASCII letters.</param>
/// <param name="Action">A whole action such as <c>run.start</c>, or a feature such as <c>run</c>.</param>
/// <param name="From">Inclusive.</param>
/// <param name="To">Exclusive.</param>
public sealed record AuditFilter(
    string? Text = null,
    string? Actor = null,
    string? Action = null,
    string? Subject = null,
    DateTimeOffset? From = null,
    DateTimeOffset? To = null)
{
    internal IQueryable<AuditEntry> Apply(IQueryable<AuditEntry> entries)
    {
        if (Checked(Text) is { Length: > 0 } text)
        {
            var pattern = Sqlite.LikeContaining(text);
            entries = entries.Where(entry => EF.Functions.Like(
                entry.Actor + "\n" + entry.Subject + "\n" + entry.Summary + "\n" + entry.Details, pattern, Sqlite.LikeEscape));
        }

        var (actor, action, subject) = (Checked(Actor), Checked(Action), Checked(Subject));
        var (feature, from, to) = ($"{action}.", From?.UtcDateTime, To?.UtcDateTime);
        return entries.Where(entry =>
            (actor == "" || entry.Actor == actor)
            && (action == "" || entry.Action == action || entry.Action.StartsWith(feature))
            && (subject == "" || entry.Subject == subject)
            && (from == null || entry.TimeUtc >= from)
            && (to == null || entry.TimeUtc < to));
    }

    private static string Checked(string? text) => UserText.Optional(text, "The filter", UserText.MaxLineLength);
}
