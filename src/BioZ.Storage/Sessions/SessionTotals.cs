namespace BioZ.Storage.Sessions;

/// <summary>What is known of a session only at its end.</summary>
/// <param name="Calibrations">Those of this installation.</param>
internal sealed record SessionTotals(double DurationS, long LostFrames, List<long> Calibrations)
{
    public static SessionTotals Of(SessionReader reader) => new(
        reader.DurationS(),
        (long)reader.Events().Where(happened => happened.Kind == SessionEventKind.Gap).Sum(gap => gap.DurationMs),
        [.. reader.Tracks.Select(track => track.CalibrationId).OfType<long>().Where(id => id > 0).Distinct()]);

    public void Enter(BioZDbContext database, SessionRecord session, SessionState state)
    {
        (session.State, session.DurationS, session.LostFrames) = (state, DurationS, LostFrames);
        database.AddRange(Calibrations.Select(calibration => new SessionCalibration(session.Id, calibration)));
    }
}
