using System.Diagnostics;
using BioZ.Lxi.Modules;
using static BioZ.Instruments.FirmwareCheck.Clause;

namespace BioZ.Instruments.FirmwareCheck;

/// <summary>The sample connection, with the output off.</summary>
internal static class StreamClauses
{
    private const int KeptFrames = 2000;

    // Modules send whole packets, so "now" is known no better than this.
    private const int Slack = PacketHeader.MaxFrames;

    public static IReadOnlyList<Clause> All { get; } =
    [
        new("packets", "Every channel's packets agree with the description and the settings", PacketsAsync),
        new("sequence", "Frames follow each other without a gap, 1,000 a second", SequenceAsync),
        new("resume", "A client gets the frame that it asks for, with the same codes", ResumeAsync),
        new("history", "Two seconds are kept, and a number not yet reached means now", HistoryAsync),
    ];

    private static async Task PacketsAsync(Probe probe)
    {
        var (channels, rangeV) = (probe.Description.Channels, probe.Channel.RangesV.Max());
        await probe.Main.SetAsync($":SENS{probe.Input}:RANG", rangeV);
        var counter = await probe.Main.CounterAsync();
        var packets = await Packet.ReadAsync(probe, 0, 2 * Slack, header => header.SettingsCounter == counter);
        foreach (var (header, codes) in packets)
        {
            Require(header.Channel <= channels.Count, $"Channel {header.Channel} is not in the description.");
            var (channel, name) = (channels[header.Channel - 1], $"Channel {header.Channel}");
            var fullScale = 1 << (channel.Bits - 1);
            Require(header.SamplesPerFrame == channel.SamplesPerFrame, $"{name} has {header.SamplesPerFrame} samples a frame.");
            Require(
                codes.All(code => code >= -fullScale && code < fullScale),
                $"{name} has codes beyond {channel.Bits} signed bits.");
            Require(!header.Status.HasFlag(PacketStatus.OutputOn), $"{name} is flagged 'output on' while that is off.");
            Require(
                (header.Channel == probe.Input ? [rangeV] : channel.RangesV)
                    .Any(volts => Math.Abs((header.VoltsPerCode * fullScale / volts) - 1) < 1e-3),
                $"{name} gives {header.VoltsPerCode} V per code, which is not its range over its full-scale code.");
        }

        Require(packets.DistinctBy(packet => packet.Header.Channel).Count() == channels.Count, "Not every channel is sent.");
    }

    private static async Task SequenceAsync(Probe probe)
    {
        var outer = Stopwatch.StartNew();
        var first = await Packet.FirstAsync(probe);
        var inner = Stopwatch.StartNew();
        foreach (var channel in (await Packet.ReadAsync(probe, 0, 6 * Slack)).GroupBy(packet => packet.Header.Channel))
        {
            var headers = channel.Select(packet => packet.Header).ToList();
            foreach (var (before, after) in headers.Zip(headers.Skip(1)))
            {
                var due = before.Sequence + before.FrameCount;
                Require(after.Sequence == due, $"On channel {channel.Key}, sequence number {after.Sequence} came for {due}.");
                Require(after.BootIdentity == first.Header.BootIdentity, "The boot identity changed.");
                Require(
                    after.ClockSteps != before.ClockSteps || after.FrameNumber == before.FrameNumber + before.FrameCount,
                    "The frame number jumped, but the count of clock steps did not.");
            }
        }

        // The two readings of "now" were taken between these times, however slow the network and this machine are.
        var leastMs = inner.ElapsedMilliseconds;
        var frames = (await Packet.FirstAsync(probe)).Header.Sequence - first.Header.Sequence;
        var mostMs = outer.ElapsedMilliseconds;
        Require(frames >= leastMs - Slack && frames <= mostMs + Slack, $"{frames} frames passed in {leastMs} to {mostMs} ms.");
    }

    private static async Task ResumeAsync(Probe probe)
    {
        var first = await Packet.FirstAsync(probe);
        var (wanted, length) = (first.End - 1, first.Header.SamplesPerFrame);
        var again = await Packet.FirstAsync(probe, wanted);
        Require(again.Header.Sequence == wanted, $"Asked for frame {wanted}, it began at {again.Header.Sequence}.");
        Require(again.Codes.Take(length).SequenceEqual(first.Codes[^length..]), "The frame came with other codes than before.");
    }

    private static async Task HistoryAsync(Probe probe)
    {
        var before = (await Packet.FirstAsync(probe)).Header.Sequence;
        await Task.Delay((int)Math.Max(0, KeptFrames - before), probe.Cancel);
        var oldest = (await Packet.FirstAsync(probe, 1)).Header.Sequence;
        var now = (await Packet.FirstAsync(probe, before + 1_000_000_000)).Header.Sequence;
        Require(now >= before - Slack, $"Asked for a frame to come, it began at {now}, which was past.");
        Require(oldest == 1 || now - oldest >= KeptFrames - Slack, $"Only {now - oldest} frames are kept.");
    }
}
