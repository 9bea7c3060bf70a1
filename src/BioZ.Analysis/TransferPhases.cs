using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis;

/// <summary>
/// How far the modules' clocks leave the phases of a session's transfer impedances uncertain, by the rule that Live follows.
/// It is worked out from the stored clock offsets, so it holds for every session. Review, exports and reports all ask here.
/// </summary>
/// <remarks>Only times from <paramref name="firstS"/> to <paramref name="lastS"/> may be asked about.</remarks>
internal sealed class TransferPhases(SessionReader session, double firstS, double lastS)
{
    // As long as Live's memory of a module's clock.
    private const int IntervalFrames = 10_000;

    private readonly Dictionary<string, Dictionary<long, double>> _rmsNsByModule = [];
    private readonly Dictionary<int, (Question Asked, double[] Degrees)> _lastByTrack = [];

    /// <summary>The flag that an uncertainty earns.</summary>
    public static FrameQuality FlagOf(double degrees) =>
        ClockPhaseError.IsMeaningful(degrees) ? FrameQuality.None : FrameQuality.PhaseUncertain;

    /// <summary>For one look at some rows.</summary>
    public static double[] Degrees(SessionReader session, Track track, long fromRow, long toRow, FrameQuality quality) =>
        new TransferPhases(session, fromRow / track.RateHz, toRow / track.RateHz).Degrees(track, fromRow, toRow, quality);

    /// <summary>
    /// Each tone's uncertainty in the worst ten seconds that the rows touch: infinite without a shared clock, and zero where
    /// one module both drives and senses. Empty unless the track is of transfer impedance.
    /// </summary>
    /// <param name="quality">Every flag of those rows.</param>
    public double[] Degrees(Track track, long fromRow, long toRow, FrameQuality quality)
    {
        if (track.Kind != TrackKind.Transfer)
        {
            return [];
        }

        var asked = new Question(
            IntervalOf(fromRow / track.RateHz), IntervalOf((toRow - 1) / track.RateHz),
            IsAligned: !quality.HasFlag(FrameQuality.Unsynchronised));
        if (!_lastByTrack.TryGetValue(track.Id, out var last) || last.Asked != asked)
        {
            _lastByTrack[track.Id] = last = (asked, Answer(track, asked));
        }

        return last.Degrees;
    }

    private static long IntervalOf(double seconds) => (long)Math.Round(seconds * Track.FrameRateHz) / IntervalFrames;

    private double[] Answer(Track track, Question asked) => [.. track.Tones.Select(tone =>
        tone.SourceModule == track.Module ? 0
        : !asked.IsAligned ? double.PositiveInfinity
        : ClockPhaseError.Degrees(tone.FrequencyHz, WorstOffsetNs(track.Module, tone.SourceModule, asked)))];

    private double WorstOffsetNs(string listener, string source, Question asked)
    {
        var (one, other, worstNs) = (RmsNsOf(listener), RmsNsOf(source), 0.0);
        for (var interval = asked.FirstInterval; interval <= asked.LastInterval; interval++)
        {
            worstNs = Math.Max(
                worstNs, ClockPhaseError.Combined(one.GetValueOrDefault(interval), other.GetValueOrDefault(interval)));
        }

        return worstNs;
    }

    private Dictionary<long, double> RmsNsOf(string module)
    {
        if (_rmsNsByModule.TryGetValue(module, out var byInterval))
        {
            return byInterval;
        }

        // All of a module's inputs share its clock, so the tracks of one input will do.
        var input = session.Tracks.Where(track => track.Module == module && track.Kind != TrackKind.Baseband)
            .GroupBy(track => track.Channel).FirstOrDefault() ?? Enumerable.Empty<Track>();
        var (fromRow, toRow) = (IntervalOf(firstS) * IntervalFrames, (IntervalOf(lastS) + 1) * IntervalFrames);
        return _rmsNsByModule[module] = input.SelectMany(track => session.ClockOffsets(track, fromRow, toRow, IntervalFrames))
            .GroupBy(each => each.FirstRow / IntervalFrames, each => each.RmsNs)
            .ToDictionary(interval => interval.Key, interval => interval.Max());
    }

    private readonly record struct Question(long FirstInterval, long LastInterval, bool IsAligned);
}
