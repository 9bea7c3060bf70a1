using System.Text.Json.Serialization;

namespace BioZ.Storage.Sessions;

/// <summary>What is known of a session only at its end.</summary>
/// <param name="Calibrations">Those of this installation.</param>
internal sealed record SessionTotals(double DurationS, long LostFrames, List<long> Calibrations)
{
    public Ending? Ending { get; init; }
    public bool EndedEarly { get; init; }

    /// <summary>Some of its rows are flagged so, whatever was true at its start.</summary>
    public bool WasUnsynchronised { get; init; }

    /// <summary>All its tracks are only numbered.</summary>
    [JsonIgnore]
    public bool HasNoTimeAxis { get; init; }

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
            HasNoTimeAxis = reader.Header.HasNoTimeAxis,
            EndedEarly = early is not null,
            WasUnsynchronised = reader.Header.Modules.Count > 1 && reader.Tracks.Any(
                track => reader.Statistics(track, 0, TrackQuantity.Magnitude).Quality.HasFlag(FrameQuality.Unsynchronised)),
        };
    }

    public void Enter(BioZDbContext database, SessionRecord session, SessionState state)
    {
        database.Entry(session).Property(each => each.HasNoTimeAxis).CurrentValue |= HasNoTimeAxis;
        (session.State, session.DurationS, session.LostFrames) = (state, DurationS, LostFrames);
        (session.Ending, session.EndedEarly) = (Ending, EndedEarly);
        database.Entry(session).Property(each => each.IsUnsynchronised).CurrentValue |= WasUnsynchronised;
        database.AddRange(Calibrations.Select(calibration => new SessionCalibration(session.Id, calibration)));
    }
}
