using BioZ.Impedance.Calibration;
using BioZ.Storage.Sessions;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Calibrations;

/// <summary>A session whose values rest on a calibration.</summary>
/// <param name="IsForDriftOnly">It was measured under another one, whose temperature drift was fitted on this one.</param>
internal sealed record CalibrationUse(SessionRecord Session, bool IsForDriftOnly);

/// <summary>Finds the ended sessions whose values rest on a calibration, directly or through a temperature drift.</summary>
internal sealed class AffectedSessions(DataFolder folder, BioZDbContext database)
{
    /// <summary>Newest first.</summary>
    public List<CalibrationUse> Of(CalibrationRecord record)
    {
        var uses = database.Set<SessionCalibration>();
        var direct = uses.Where(use => use.CalibrationId == record.Id).Select(use => use.SessionId).ToHashSet();
        var all = direct.Union(ThroughDrift(record, uses)).ToList();
        return [.. database.Set<SessionRecord>().AsNoTracking().Where(session => EF.Parameter(all).Contains(session.Id))
            .OrderByDescending(session => session.StartedUtc).AsEnumerable()
            .Select(session => new CalibrationUse(session, !direct.Contains(session.Id)))];
    }

    /// <summary>Those of the given sessions that rest on a calibration which has been retired as wrong.</summary>
    public HashSet<string> WithWrongCalibration(List<string> sessionIds)
    {
        var wrong = database.Set<CalibrationRecord>().AsNoTracking()
            .Where(record => record.Status == CalibrationStatus.RetiredAsWrong);
        var uses = database.Set<SessionCalibration>().Where(use => EF.Parameter(sessionIds).Contains(use.SessionId));
        var usedModules = database.Set<CalibrationRecord>()
            .Where(record => uses.Any(use => use.CalibrationId == record.Id)).Select(record => record.ModuleKey);
        return
        [
            .. uses.Where(use => wrong.Any(record => record.Id == use.CalibrationId)).Select(use => use.SessionId),
            .. wrong.Where(record => usedModules.Contains(record.ModuleKey)).ToList()
                .SelectMany(record => ThroughDrift(record, uses)),
        ];
    }

    private List<string> ThroughDrift(CalibrationRecord record, IQueryable<SessionCalibration> among)
    {
        var sources = new DriftSources(database, record);
        var others = sources.Relatives.Where(relative => relative.Id != record.Id).ToDictionary(relative => relative.Id);
        var otherIds = others.Keys.ToList();
        var uses = (
            from use in among
            join session in database.Set<SessionRecord>() on use.SessionId equals session.Id
            where EF.Parameter(otherIds).Contains(use.CalibrationId)
            select new { use.SessionId, use.CalibrationId, session.StartedUtc }).ToList();
        if (uses.Count == 0)
        {
            return [];
        }

        var timeline = new CalibrationTimeline(database, otherIds.Append(record.Id));
        var moments = new SessionMoments(database, uses.Select(use => use.SessionId));
        var curve = record.ReadResult().Curve;
        bool WasSource(long calibrationId, long moment) =>
            sources.For(others[calibrationId], relative => timeline.StatusAt(relative, moment)).Contains(record.Id);
        return [.. uses
            .Where(use => moments.Of(use.SessionId, use.CalibrationId, use.StartedUtc)
                .Exists(moment => WasSource(use.CalibrationId, moment)))
            .Where(use => CoversATone(curve, use.SessionId, use.CalibrationId)).Select(use => use.SessionId)];
    }

    // A calibration of a few tones says nothing of the drift at others.
    private bool CoversATone(CalibrationCurve curve, string sessionId, long calibrationId)
    {
        if (curve.Points.Any(point => point.OnGrid))
        {
            return true;
        }

        try
        {
            using var session = new SessionReader(SessionFile.Open(new SessionFiles(folder).PathOf(sessionId)));
            return session.Tracks.Where(track => track.CalibrationId == calibrationId).SelectMany(track => track.Tones)
                .Any(tone => curve.Covers(tone.FrequencyHz));
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or SqliteException)
        {
            // In doubt, a session counts as affected.
            return true;
        }
    }
}
