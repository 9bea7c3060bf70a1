using BioZ.Acquisition.Live;
using BioZ.Acquisition.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>Why a stretch has no frames.</summary>
internal sealed record GapCause(SessionEventKind Kind, string Text)
{
    public static GapCause NotKept { get; } = new(
        SessionEventKind.Gap, "The link was down for longer than the module keeps frames.");
    public static GapCause NeverCame { get; } = new(SessionEventKind.Gap, "The frames did not arrive.");
    public static GapCause OutputOff { get; } = new(SessionEventKind.Gap, "The module's output was off.");
    public static GapCause Realigned { get; } = new(
        SessionEventKind.Pause, "Moved forward to line up with the other modules after a clock step.");
    public static GapCause Reconfigured { get; } = new(SessionEventKind.Pause, "The output was off while the settings changed.");
}

/// <summary>What one channel's packets mean from one settings counter on.</summary>
internal sealed class ChannelLayout
{
    /// <param name="site">Null for a baseband channel.</param>
    /// <param name="previous">Its tracks carry on where nothing about them changes.</param>
    public ChannelLayout(ModuleFacts module, int channel, SitePlan? site, ChannelLayout? previous, RunOutput output)
    {
        var described = module.Channel(channel);
        (LiveTrack, Demodulator?) Lane(TrackKind kind, IReadOnlyList<TrackTone> tones)
        {
            var calibrationId = site?.Calibration?.Record.Id;
            var live = previous?.Tracks.FirstOrDefault(old =>
                old.Track.Kind == kind && old.Track.Tones.SequenceEqual(tones) && old.Track.CalibrationId == calibrationId);
            live ??= new LiveTrack(new Track
            {
                Id = output.NextTrackId(),
                Kind = kind,
                Module = module.Id,
                Channel = channel,
                Signal = described.Function,
                Unit = site is null ? "V" : "Ω",
                RateHz = Track.FrameRateHz * (site is null ? described.SamplesPerFrame : 1),
                Tones = tones,
                CalibrationId = calibrationId,
            });
            var calibration = site?.Calibration?.Calibration;
            return (live, site is null ? null : new Demodulator(live.Track, described.SamplesPerFrame, calibration));
        }

        List<(LiveTrack, Demodulator?)> lanes = site is null ? [Lane(TrackKind.Baseband, [])] : [];
        if (site?.Tones.Count > 0)
        {
            lanes.Add(Lane(TrackKind.Impedance, site.TrackTones()));
        }

        if (site?.Heard.Count > 0)
        {
            lanes.Add(Lane(TrackKind.Transfer, site.Heard));
        }

        Lanes = [.. lanes];
        NeedsOutput = site?.Tones.Count > 0;
        Range = site is { RangeV: null } ? new RangeControl(module.RangesV(channel), module.FullScaleCode(channel)) : null;
    }

    public (LiveTrack Live, Demodulator? Demodulator)[] Lanes { get; }
    public IEnumerable<LiveTrack> Tracks => Lanes.Select(lane => lane.Live);

    /// <summary>Frames taken with the output off are not impedances, and are left out.</summary>
    public bool NeedsOutput { get; }

    public RangeControl? Range { get; }
    public uint FromCounter { get; init; }

    /// <summary>Why there are no frames just before its first.</summary>
    public required GapCause GapBefore { get; init; }

    /// <summary>For packets from before the change that are still on their way.</summary>
    public ChannelLayout? Previous { get; set; }

    /// <summary>Its module dropped out, so no later packet is measured under it.</summary>
    public bool IsRetired { get; set; }
}
