using BioZ.Instruments.Modules.Outputs;

namespace BioZ.Acquisition.Safety;

/// <summary>Notices that this whole process stood still, as when the machine is suspended, swapping or overloaded.</summary>
/// <remarks>Every module then seems to have failed at once. This keeps the modules from being blamed for it.</remarks>
internal sealed class StallWatch(TimeProvider time)
{
    // The watchdog's time, less the interval at which it is fed: anything longer can trip a module.
    private static readonly TimeSpan ShortestStall = TimeSpan.FromSeconds(ModuleSetup.WatchdogS - 0.15);

    // Long enough for a query that was under way to time out, and for the module to be asked again.
    private static readonly TimeSpan Aftermath = TimeSpan.FromSeconds(3);

    private readonly Lock _gate = new();
    private (long Timestamp, DateTimeOffset Utc) _lastBeat = (time.GetTimestamp(), time.GetUtcNow());
    private (long EndedAt, TimeSpan Length)? _stall;

    /// <summary>A sentence about a stall that has only just ended, or null if there was none.</summary>
    public string? Recent
    {
        get
        {
            // The caller may have woken before the supervisor did.
            Beat();
            lock (_gate)
            {
                return _stall is var (endedAt, length) && time.GetElapsedTime(endedAt) < Aftermath
                    ? FormattableString.Invariant($"The BioZ host stood still for {length.TotalSeconds:0.0} s.")
                    : null;
            }
        }
    }

    /// <summary>Called many times a second.</summary>
    public void Beat()
    {
        lock (_gate)
        {
            // The monotonic clock stops while the machine is suspended, and the calendar does not.
            var (running, calendar) = (time.GetElapsedTime(_lastBeat.Timestamp), time.GetUtcNow() - _lastBeat.Utc);
            var gap = running > calendar ? running : calendar;
            _lastBeat = (time.GetTimestamp(), time.GetUtcNow());
            if (gap >= ShortestStall)
            {
                _stall = (_lastBeat.Timestamp, gap);
            }
        }
    }
}
