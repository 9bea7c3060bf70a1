using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Storage.Sessions.Annotations;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Calibrations;

/// <summary>One input of a session, and the other calibrations that could be applied to it.</summary>
/// <param name="UsedIds">Empty if it was measured uncalibrated.</param>
/// <param name="Candidates">Newest first.</param>
public sealed record RecomputableInput(
    string Module, int Channel, IReadOnlyList<long> UsedIds, IReadOnlyList<CalibrationRecord> Candidates);

/// <summary>Makes a new session from a stored one under other calibrations. The original is only read.</summary>
public sealed class SessionRecomputer(DataFolder folder, SessionStore sessions, AuditLog audit, TimeProvider time)
{
    private const int MaxCandidates = 20;

    public IReadOnlyList<RecomputableInput> Inputs(Actor actor, string sessionId)
    {
        using var session = sessions.Open(actor, sessionId);
        using var database = folder.OpenDatabase();
        return [.. InputsOf(session).Select(input => new RecomputableInput(
            input.Key.Module, input.Key.Channel, [.. input.Select(track => track.CalibrationId).OfType<long>().Distinct()],
            [.. Candidates(database, session, input).Take(MaxCandidates)]))];
    }

    /// <summary>Gives the new session's id. If it fails or is cancelled, there is no new session.</summary>
    /// <param name="calibrationIds">At most one an input; the others keep their values. Empty takes each one's newest.</param>
    /// <param name="progress">Told the fraction done.</param>
    public string Recompute(
        Actor actor, string sessionId, IReadOnlyCollection<long> calibrationIds, Action<double>? progress = null,
        CancellationToken cancel = default)
    {
        actor.Require(Roles.Operator | Roles.Admin, "recompute a session");
        var state = sessions.Find(actor, sessionId).State;
        if (state == SessionState.Recording)
        {
            throw new InvalidRequestException($"Session {sessionId} is still being recorded. Recompute it once it has ended.");
        }

        using var original = sessions.Open(actor, sessionId);
        var chosen = Choose(original, calibrationIds);
        var kept = original.Tracks.Where(track =>
            track.Kind != TrackKind.Baseband && !chosen.ContainsKey((track.Module, track.Channel))).ToList();
        if (IsForeign(original) && kept.Exists(track => track.CalibrationId is not null))
        {
            throw new InvalidRequestException(
                "This session came from another installation. Choose a calibration for every input.");
        }

        var header = original.Header with
        {
            Id = SessionHeader.NewId(time.GetUtcNow().UtcDateTime),
            RecomputedFrom = sessionId,
            IsUncalibrated = kept.Exists(track => track.CalibrationId is null),
        };
        var ids = chosen.Values.Select(calibration => calibration.Record.Id).Order().ToList();
        var summary =
            $"Recomputed from session {sessionId}{(state == SessionState.Interrupted ? ", which was interrupted," : "")} "
            + $"under calibration {string.Join(", ", ids)}.";

        sessions.Space.Require(new FileInfo(sessions.FilePath(sessionId)).Length, "the recomputed session");
        sessions.CreateWhole(actor, header, writer =>
        {
            var annotations = original.Annotations();
            audit.Append(database =>
            {
                database.AddRange(annotations.Select(each => AnnotationRow.Of(header.Id, each)));
                return new AuditEvent(actor, "session.recompute", summary)
                {
                    Subject = header.Id,
                    Details = new { from = sessionId, ids },
                };
            });
            writer.Commit(
                [], [new SessionEvent(0, SessionEventKind.Settings, summary) { Author = actor.Name }, .. original.Events()],
                [.. chosen.Values.Select(calibration => calibration.Record),
                    .. original.Calibrations().Where(record => kept.Exists(track => track.CalibrationId == record.Id))]);
            CopySamples(original, writer, chosen, share =>
            {
                progress?.Invoke(share);
                cancel.ThrowIfCancellationRequested();
            });
        });
        return header.Id;
    }

    private static void CopySamples(
        SessionReader original, SessionWriter writer, Dictionary<(string, int), UsableCalibration> chosen,
        Action<double> progress)
    {
        foreach (var (index, track) in original.Tracks.Index())
        {
            // The offset under an input's tones shares its channel, and is in volts that no calibration touches.
            var calibration = track.Kind == TrackKind.Baseband ? null : chosen.GetValueOrDefault((track.Module, track.Channel));
            var endRow = original.EndRow(track);
            foreach (var blocks in new TrackRecalibration(track, calibration).Batches(original.Blocks(track)))
            {
                writer.Commit(blocks, [], []);
                progress((index + (blocks[^1].EndRow / (double)endRow)) / original.Tracks.Count);
            }
        }

        foreach (var (index, capture) in original.Captures().Index())
        {
            writer.Save(capture, original.CaptureVolts(index));
        }
    }

    // A session read from a file has no module, and no raw readings to go back to.
    private static IEnumerable<IGrouping<(string Module, int Channel), Track>> InputsOf(SessionReader session) => session.Tracks
        .Where(track => track.Kind != TrackKind.Baseband && session.Header.Modules.Any(module => module.Id == track.Module))
        .GroupBy(track => (track.Module, track.Channel));

    // Age is no objection: the calibration that suits an old session best is an old one.
    private IEnumerable<CalibrationRecord> Candidates(
        BioZDbContext database, SessionReader session, IGrouping<(string Module, int Channel), Track> input)
    {
        var (serialNumber, channel) = input.Key;
        var identity = session.Header.Modules.First(module => module.Id == serialNumber).Identity.Split(',', 4);
        var (key, firmware) = ($"{string.Join(',', identity.Take(2))},{serialNumber}", identity[^1]);
        var frequenciesHz = input.SelectMany(track => track.Tones).Select(tone => tone.FrequencyHz).Distinct().ToList();

        // A wrong calibration may have spoilt only the drift. The session's own calibration, with today's drift, then mends it.
        var mayRepeat = IsForeign(session)
            || new AffectedSessions(folder, database).WithWrongCalibration([session.Header.Id]).Count > 0;
        return database.Set<CalibrationRecord>().AsNoTracking()
            .Where(record => record.ModuleKey == key && record.Channel == channel && record.Firmware == firmware)
            .Where(record => record.Status == CalibrationStatus.Usable || record.Status == CalibrationStatus.Approved)
            .OrderByDescending(record => record.Id).AsEnumerable()
            .Where(record => mayRepeat || input.Any(track => track.CalibrationId != record.Id))
            .Where(record => frequenciesHz.All(record.ReadResult().Curve.Covers));
    }

    // Only the archive says whether its calibrations were found wrong, and a recomputed session would not carry that on.
    private bool IsForeign(SessionReader session)
    {
        using var database = folder.OpenDatabase();
        return database.Set<SessionRecord>().Any(record => record.Id == session.Header.Id && record.IsFromArchive);
    }

    private Dictionary<(string, int), UsableCalibration> Choose(SessionReader session, IReadOnlyCollection<long> ids)
    {
        using var database = folder.OpenDatabase();
        Dictionary<(string, int), UsableCalibration> chosen = [];
        foreach (var input in InputsOf(session))
        {
            if (Candidates(database, session, input)
                .FirstOrDefault(record => ids.Count == 0 || ids.Contains(record.Id)) is { } record)
            {
                chosen[input.Key] = CalibrationStore.WithDrift(database, record);
            }
        }

        foreach (var id in ids.Except(chosen.Values.Select(calibration => calibration.Record.Id)))
        {
            throw new InvalidRequestException($"Calibration {id} does not suit this session. "
                + "Choose, for each input, one other usable calibration of the same module and firmware that covers its tones.");
        }

        return chosen.Count > 0 ? chosen : throw new InvalidRequestException(
            "No other usable calibration covers this session's modules and tones. Calibrate their whole band first.");
    }
}
