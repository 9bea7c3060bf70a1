using BioZ.Acquisition.Modules;
using BioZ.Lxi.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Samples;

/// <summary>Turns what one channel's packet headers say into quality flags, events and alarms.</summary>
/// <param name="speaksForModule">Clock and temperature belong to the module, so only one of its channels reports them.</param>
internal sealed class StatusWatch(ModuleFacts module, int channel, bool speaksForModule, ChainContext run)
{
    private const double SmoothingFrames = 500;

    private readonly HeatWatch _heat = new(module);
    private PacketHeader? _previous;
    private long? _lastLeadOffFrame;

    /// <summary>Smoothed, so that sensor noise does not reach the compensation.</summary>
    public double TemperatureC { get; private set; }

    /// <param name="isStepped">The channel sweeps or scans.</param>
    public FrameQuality Observe(in PacketHeader header, long frame, bool isStepped)
    {
        var before = _previous ?? header with { Status = header.Status & PacketStatus.ClockLocked };
        TemperatureC += (header.TemperatureC - TemperatureC) * (_previous is null ? 1 : header.FrameCount / SmoothingFrames);
        _previous = header;
        if ((header.Status & PacketStatus.LeadOff) != 0)
        {
            // A module sees a loose lead only at the steps that drive it, so one fault comes and goes in every pass.
            var isKnown = (before.Status & PacketStatus.LeadOff) != 0
                || (isStepped && frame - _lastLeadOffFrame < 2L * run.PassFrames);
            _lastLeadOffFrame = frame;
            if (!isKnown && !run.IsLeadTest)
            {
                run.Tracks.Alarm(AlarmKind.LeadOff, module.Id, frame, $"A lead is off at {module.Id}. Check its electrodes.");
            }
        }

        if (header.Status != before.Status)
        {
            NoteChanges(header.Status & ~before.Status, before.Status & ~header.Status, frame);
        }

        if (speaksForModule && header.ClockSteps != before.ClockSteps)
        {
            var stepMs = header.FrameNumber - header.Sequence - (before.FrameNumber - before.Sequence);
            var text = FormattableString.Invariant($"The clock stepped by {stepMs} ms. No frame was lost or moved.");
            Note(frame, SessionEventKind.Clock, text);
        }

        if (speaksForModule && _heat.Observe(header.TemperatureC) is { } alarm)
        {
            run.Tracks.Alarm(AlarmKind.OverTemperature, module.Id, frame, alarm);
        }

        return (module.Description.IsVirtual ? FrameQuality.Virtual : 0)
            | ((header.Status & PacketStatus.Clipped) != 0 ? FrameQuality.Clipped : 0)
            | ((header.Status & PacketStatus.Surge) != 0 ? FrameQuality.Surge : 0)
            | ((header.Status & PacketStatus.LeadOff) != 0 ? FrameQuality.LeadOff : 0)
            | ((header.Status & PacketStatus.Settling) != 0 ? FrameQuality.Settling : 0);
    }

    /// <summary>For a stream that starts afresh.</summary>
    public void Reset() => _previous = null;

    private void NoteChanges(PacketStatus raised, PacketStatus cleared, long frame)
    {
        if (raised.HasFlag(PacketStatus.Surge))
        {
            Note(frame, SessionEventKind.Surge, "The surge protection fired, as it does on a defibrillator shock.");
        }

        if (speaksForModule && (raised | cleared).HasFlag(PacketStatus.ClockLocked))
        {
            var text = raised.HasFlag(PacketStatus.ClockLocked) ? "The clock is locked." : "The clock lost its lock.";
            Note(frame, SessionEventKind.Clock, text);
        }
    }

    private void Note(long frame, SessionEventKind kind, string text) =>
        run.Tracks.Note(new SessionEvent(frame, kind, text) { Module = module.Id, Channel = channel });
}
