namespace BioZ.Storage.Sessions;

/// <summary>What is known of a session only at its end.</summary>
/// <param name="Calibrations">Those of this installation.</param>
internal sealed record SessionTotals(double DurationS, long LostFrames, List<long> Calibrations)
{
    public Ending? Ending { get; init; }
    public bool EndedEarly { get; init; }

    /// <param name="unstored">Events that belong to it, and are not in its file.</param>
    public static SessionTotals Of(SessionReader reader, IEnumerable<SessionEvent>? unstored = null)
    {
        var events = reader.Events().Concat(unstored ?? []).ToList();
        var early = events.Select(happened => happened.Ending).LastOrDefault(ending => ending is not null);
        return new(
            reader.DurationS(), (long)events.Where(happened => happened.Kind == SessionEventKind.Gap).Sum(gap => gap.DurationMs),
            [.. reader.Tracks.Select(track => track.CalibrationId).OfType<long>().Where(id => id > 0).Distinct()])
        {
            Ending = early,
            EndedEarly = early is not null,
        };
    }

    public void Enter(BioZDbContext database, SessionRecord session, SessionState state)
    {
        (session.State, session.DurationS, session.LostFrames) = (state, DurationS, LostFrames);
        (session.Ending, session.EndedEarly) = (Ending, EndedEarly);
        database.AddRange(Calibrations.Select(calibration => new SessionCalibration(session.Id, calibration)));
    }
}
