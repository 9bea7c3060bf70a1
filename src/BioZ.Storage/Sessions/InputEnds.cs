namespace BioZ.Storage.Sessions;

/// <summary>How far each input of a recorded session got. Sweeps and scans are left out: their rows are not frames.</summary>
internal static class InputEnds
{
    // After a run's end, frames are awaited for three seconds. An input that ends earlier than this lacks frames.
    private const double MostRaggedMs = 5000;

    /// <summary>
    /// The time up to which all inputs were being measured. The end of a run reaches its inputs some milliseconds apart, and
    /// every frame that came is kept, so an input that has no rows after this time has lost none.
    /// </summary>
    public static double CommonEndS(this SessionReader session)
    {
        var endsMs = EndsMs(session).Values;
        var latestMs = endsMs.DefaultIfEmpty().Max();
        return endsMs.Any(endMs => endMs < latestMs && endMs >= latestMs - MostRaggedMs)
            ? Math.Min(session.DurationS(), endsMs.Where(endMs => endMs >= latestMs - MostRaggedMs).Min() / 1000)
            : session.DurationS();
    }

    /// <summary>A gap gets its event when it closes. These are the gaps that were still open when the recorder died.</summary>
    internal static IEnumerable<SessionEvent> OpenGaps(SessionReader session)
    {
        var endsMs = EndsMs(session);

        // A module that dropped out before its first frame was stored has an alarm, but no track.
        var absent = session.Events().Where(each => each.Kind == SessionEventKind.Alarm).Select(each => each.Module)
            .OfType<string>().Except(session.Tracks.Select(track => track.Module));
        var sessionEndMs = endsMs.Values.DefaultIfEmpty().Max();
        return endsMs.Select(input => (input.Key.Module, Channel: (int?)input.Key.Channel, EndMs: input.Value))
            .Concat(absent.Select(module => (Module: module, Channel: (int?)null, EndMs: 0.0)))
            .Where(input => input.EndMs < sessionEndMs)
            .Select(input => new SessionEvent(
                input.EndMs, SessionEventKind.Gap, "These frames had not arrived when the recording was cut off.")
            {
                DurationMs = sessionEndMs - input.EndMs,
                Module = input.Module,
                Channel = input.Channel,
            });
    }

    /// <summary>The end of each input's last row, or of its last gap or pause if that is later.</summary>
    private static Dictionary<(string Module, int Channel), double> EndsMs(SessionReader session)
    {
        if (session.Header is { RunId: null } or { IsBenchSample: true })
        {
            return [];
        }

        var endsMs = session.Tracks.Where(track => track is { Axis: TrackAxis.Regular, RateHz: >= Track.FrameRateHz })
            .GroupBy(track => (track.Module, track.Channel))
            .ToDictionary(
                input => input.Key, input => input.Max(track => Math.Round(1000 * session.EndS(track))));
        foreach (var absence in session.Events(0, double.MaxValue))
        {
            if (absence is { Kind: SessionEventKind.Gap or SessionEventKind.Pause, Module: { } module, Channel: { } channel }
                && endsMs.TryGetValue((module, channel), out var endMs))
            {
                endsMs[(module, channel)] = Math.Max(endMs, absence.TimeMs + absence.DurationMs);
            }
        }

        return endsMs;
    }
}
