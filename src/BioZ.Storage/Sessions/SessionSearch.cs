using BioZ.Impedance;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Sessions;

/// <summary>Which sessions to list. What is empty does not narrow them.</summary>
/// <param name="Text">
/// Words that must each occur in the id, subject code, protocol, operator, notes or source file's name.
/// "bench" also finds every bench sample.
/// </param>
/// <param name="FirstDay">In UTC, inclusive, like <paramref name="LastDay"/>.</param>
public sealed record SessionSearch(
    string? Text = null, SessionState? State = null, DateOnly? FirstDay = null, DateOnly? LastDay = null)
{
    private const int MaxWords = 30;

    /// <summary>Only those that ended early, or only those that did not.</summary>
    public bool? EndedEarly { get; init; }

    /// <summary>Only those that started at or after this moment. It serves for days in a zone other than UTC.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>Only those that started before this moment.</summary>
    public DateTimeOffset? Before { get; init; }

    internal IQueryable<SessionRecord> Apply(IQueryable<SessionRecord> sessions)
    {
        var words = UserText.Optional(Text, "The search", UserText.MaxLineLength)
            .Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        if (words.Length > MaxWords)
        {
            throw new InvalidRequestException($"The search has {words.Length} words. Use at most {MaxWords}.");
        }

        foreach (var word in words)
        {
            var pattern = Sqlite.LikeContaining(word);
            sessions = sessions.Where(each => EF.Functions.Like(
                each.Id + " " + each.SubjectCode + " " + each.Protocol + " " + each.Operator + " "
                    + each.Notes + " " + each.ImportedFrom + (each.IsBenchSample ? " bench" : ""),
                pattern, Sqlite.LikeEscape));
        }

        var (state, from, to) = (State, FirstDay?.ToDateTime(TimeOnly.MinValue), LastDay?.ToDateTime(TimeOnly.MaxValue));
        sessions = EndedEarly is { } endedEarly ? sessions.Where(each => each.EndedEarly == endedEarly) : sessions;
        sessions = From?.UtcDateTime is { } fromUtc ? sessions.Where(each => each.StartedUtc >= fromUtc) : sessions;
        sessions = Before?.UtcDateTime is { } beforeUtc ? sessions.Where(each => each.StartedUtc < beforeUtc) : sessions;
        return sessions.Where(each =>
            (state == null || each.State == state) && (from == null || each.StartedUtc >= from)
                && (to == null || each.StartedUtc <= to));
    }
}

/// <summary>One page of sessions, newest first.</summary>
/// <param name="Total">On all pages.</param>
public sealed record FoundSessions(IReadOnlyList<SessionRecord> Sessions, int Total);
