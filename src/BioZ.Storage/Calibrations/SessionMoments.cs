using BioZ.Storage.Audit;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Calibrations;

/// <summary>The moments of a <see cref="CalibrationTimeline"/> at which some sessions' corrections were worked out.</summary>
internal sealed class SessionMoments
{
    private const string Start = "session.start";
    private const string Recompute = "session.recompute";

    private static readonly string[] Ends = ["session.complete", "session.interrupted"];
    private static readonly string[] Plans = ["run.start", "run.change"];

    private readonly BioZDbContext _database;
    private readonly Dictionary<string, List<AuditEntry>> _entries = [];

    public SessionMoments(BioZDbContext database, IEnumerable<string> sessionIds)
    {
        // The sessions lead to their runs, and recomputed ones to their originals.
        _database = database;
        string[] actions = [Start, Recompute, .. Ends, .. Plans];
        for (var subjects = sessionIds.Distinct().ToList(); subjects.Count > 0;)
        {
            var found = database.Set<AuditEntry>().AsNoTracking()
                .Where(entry => EF.Parameter(subjects).Contains(entry.Subject) && actions.Contains(entry.Action))
                .OrderBy(entry => entry.Id).ToList();
            subjects.ForEach(subject => _entries[subject] = []);
            found.ForEach(entry => _entries[entry.Subject].Add(entry));
            subjects = [.. found.Where(entry => entry.Action is Start or Recompute).Select(entry => entry.ReadDetails<Details>())
                .Select(details => details?.From ?? details?.RunId).OfType<string>().Except(_entries.Keys)];
        }
    }

    /// <summary>The last moment at or before that time.</summary>
    public static long At(BioZDbContext database, DateTime utc) => database.Set<AuditEntry>().Where(entry => entry.TimeUtc <= utc)
        .OrderByDescending(entry => entry.TimeUtc).ThenByDescending(entry => entry.Id).Select(entry => entry.Id).FirstOrDefault();

    /// <summary>When the session's values under that calibration were planned or recomputed.</summary>
    /// <param name="startedUtc">Stands in for a session that this log did not see being made.</param>
    public List<long> Of(string sessionId, long calibrationId, DateTime startedUtc)
    {
        var entries = _entries[sessionId];
        if (entries.Find(entry => entry.Action == Recompute) is { } recomputed)
        {
            // An input that was given no calibration kept the original's values.
            return recomputed.ReadDetails<Details>() is { From: { } original, Ids: { } ids } && !ids.Contains(calibrationId)
                ? Of(original, calibrationId, startedUtc)
                : [recomputed.Id];
        }

        if (entries.Find(entry => entry.Action == Start) is not { } start)
        {
            return [At(_database, startedUtc)];
        }

        var end = entries.Find(entry => Ends.Contains(entry.Action))?.Id ?? long.MaxValue;
        var plans = _entries.GetValueOrDefault(start.ReadDetails<Details>()?.RunId ?? "", []).ConvertAll(entry => entry.Id);
        return [plans.LastOrDefault(id => id < start.Id, start.Id), .. plans.Where(id => id > start.Id && id < end)];
    }

    private sealed record Details(string? RunId, string? From, long[]? Ids);
}
