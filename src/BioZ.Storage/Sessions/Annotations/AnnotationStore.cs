using System.Text.Json;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Sessions.Annotations;

/// <summary>
/// Keeps analysis settings, phases, formulas and corrections with a session, during its recording or afterwards.
/// </summary>
/// <remarks>
/// They lie in <c>bioz.db</c>, so that each is stored in one transaction with its audit entry, never holds up the recorder, and
/// leaves the session's file and checksum as they are, whatever its format. An archive takes them along.
/// </remarks>
public sealed class AnnotationStore(DataFolder folder, AuditLog audit, TimeProvider time)
{
    /// <summary>The roles that may store that kind.</summary>
    public static Roles RolesFor(AnnotationKind kind) =>
        kind == AnnotationKind.Correction ? Roles.Any : Roles.Operator | Roles.Admin;

    /// <summary>Checks the role, and stores the next revision together with its audit entry.</summary>
    /// <param name="value">Stored as JSON. Null withdraws the revision before.</param>
    /// <param name="summary">One sentence for the audit log.</param>
    /// <param name="basedOnRevision">The revision that the person saw, or 0 for none. Null accepts any.</param>
    /// <exception cref="InvalidRequestException">It is too large, or someone else has stored a revision since.</exception>
    public SessionAnnotation Save(
        Actor actor, string sessionId, AnnotationKind kind, string key, object? value, string summary,
        int? basedOnRevision = null)
    {
        var word = kind.ToString().ToLowerInvariant();
        actor.Require(RolesFor(kind), $"store {(kind == AnnotationKind.Settings ? "analysis" : "a")} {word} with a session");
        key = UserText.Required(key, "The name", SessionAnnotation.MaxKeyLength);
        var json = value is null ? "null" : StoredJson.Write(value);
        if (json.Length > SessionAnnotation.MaxJsonLength)
        {
            throw new InvalidRequestException(
                $"'{key}' takes {json.Length} characters, and at most {SessionAnnotation.MaxJsonLength} can be stored.");
        }

        SessionAnnotation? saved = null;
        audit.Append(database =>
        {
            var revision = NextRevision(database, sessionId, kind, key);
            if (basedOnRevision is { } seen && seen != revision - 1)
            {
                throw new InvalidRequestException($"Someone else has just changed '{key}'. Reload, and make your change again.");
            }

            saved = new(kind, key, revision, actor.Name, time.GetUtcNow().UtcDateTime, json);
            database.Add(AnnotationRow.Of(sessionId, saved));
            return new AuditEvent(actor, $"session.{word}", summary)
            {
                Subject = sessionId,
                Details = new { key, revision, value = JsonElement.Parse(json) },
            };
        });
        return saved!;
    }

    /// <summary>Every revision, in the order of kind, key and revision.</summary>
    internal List<SessionAnnotation> Of(string sessionId)
    {
        using var database = folder.OpenDatabase();
        return [.. database.Set<AnnotationRow>().AsNoTracking().Where(row => row.SessionId == sessionId)
            .OrderBy(row => row.Kind).ThenBy(row => row.Key).ThenBy(row => row.Revision).AsEnumerable()
            .Select(row => row.ToAnnotation())];
    }

    private static int NextRevision(BioZDbContext database, string sessionId, AnnotationKind kind, string key)
    {
        if (!database.Set<SessionRecord>().Any(session => session.Id == sessionId))
        {
            throw SessionStore.NotFound(sessionId);
        }

        var rows = database.Set<AnnotationRow>().Where(row => row.SessionId == sessionId);
        return rows.Count() < SessionAnnotation.MaxPerSession
            ? 1 + (rows.Where(row => row.Kind == kind && row.Key == key).Max(row => (int?)row.Revision) ?? 0)
            : throw new InvalidRequestException(
                $"Session {sessionId} has {SessionAnnotation.MaxPerSession} stored changes, and can take no more.");
    }
}
