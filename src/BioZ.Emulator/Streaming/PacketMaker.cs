using System.Runtime.InteropServices;
using BioZ.Emulator.Analog;
using BioZ.Emulator.Timing;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Streaming;

/// <summary>Makes one impedance channel's packets for one stream connection, from frames that are already in the past.</summary>
/// <param name="input">Counted from 0.</param>
internal sealed class PacketMaker(Site site, int input, PowerUp powerUp)
{
    public const int MaxFrames = 25;

    private const long SettlingNs = 20_000_000;

    private readonly ChannelDescription _channel = site.Model.Channels[input];
    private readonly int _noiseSeed = Tolerances.Mix(powerUp.NoiseSeed, input);
    private InputCircuit? _circuit;
    private long _circuitHoldsUntilNs;
    private float[] _signal = [];

    /// <summary>At worst every frame has a packet of its own.</summary>
    public int MaxLength => MaxFrames * (PacketHeader.MinLength + (_channel.SamplesPerFrame * sizeof(int)));

    /// <summary>Writes as many packets as it takes to cover the frames of another channel's packet.</summary>
    /// <returns>How many bytes were written.</returns>
    public int WriteBeside(in PacketHeader other, Span<byte> packets)
    {
        var length = 0;
        for (long next = other.Sequence, end = next + other.FrameCount; next < end;)
        {
            var header = Write(next, end, packets[length..]);
            (next, length) = (next + header.FrameCount, length + header.PacketLength);
        }

        return length;
    }

    /// <summary>
    /// Writes one packet from the first frame on. It ends before <paramref name="end"/>, or where anything changes.
    /// </summary>
    public PacketHeader Write(long first, long end, Span<byte> packet)
    {
        var codes = MemoryMarshal.Cast<byte, int>(packet[PacketHeader.MinLength..]);
        var length = _channel.SamplesPerFrame;
        var lastStartNs = powerUp.Clock.SegmentOf(end - 1).StartOf(end - 1);
        _circuitHoldsUntilNs = _circuit?.HoldsAt(lastStartNs) == true ? lastStartNs : 0;
        var header = MakeFrame(first, codes[..length]);
        var count = 1;
        while (count < Math.Min(end - first, MaxFrames)
            && MakeFrame(first + count, codes.Slice(count * length, length)) is var next
            && (next.Status, next.SettingsCounter, next.ClockSteps) == (header.Status, header.SettingsCounter, header.ClockSteps))
        {
            count++;
        }

        header = header with { FrameCount = count };
        header.Write(packet);
        return header;
    }

    private PacketHeader MakeFrame(long sequence, Span<int> codes)
    {
        var clock = powerUp.Clock.SegmentOf(sequence);
        var (frameNumber, startNs, endNs) = (clock.FrameNumberOf(sequence), clock.StartOf(sequence), clock.StartOf(sequence + 1));

        // The first frame starts as the clock does, an instant before the settings of this power-up are in place.
        var circuit = CircuitAt(Math.Max(startNs, powerUp.ReadyNs));
        var (settings, surroundings) = (circuit.Hookup.Settings, circuit.Hookup.Surroundings);
        var temperatureC = site.TemperatureC(powerUp, startNs);
        var sinceChangeNs = startNs - Math.Max(circuit.Settings.DisturbedNs, surroundings.DisturbedNs);
        var settled = sinceChangeNs < SettlingNs ? 1 - Math.Exp(-sinceChangeNs / FrontEnd.SettlingTimeConstantNs) : 1;
        var (surgeV, surgeStatus) = surroundings.SurgeAt(startNs);

        circuit.Synthesize(frameNumber, startNs, endNs, temperatureC, settled, _signal);
        var clipped = Converter.Convert(
            _signal, (float)(surgeV / circuit.VoltsPerCode), _channel.Bits, Tolerances.Mix(_noiseSeed, sequence), codes);

        return new PacketHeader
        {
            Channel = input + 1,
            FrameNumber = frameNumber,
            Status = Flag(PacketStatus.OutputOn, settings.IsOutputOn)
                | Flag(PacketStatus.ClockLocked, clock.IsLocked)
                | Flag(PacketStatus.Clipped, clipped)
                | surgeStatus
                | Flag(PacketStatus.LeadOff, circuit.Hookup.ShowsLeadOff(input))
                | Flag(PacketStatus.Settling, sinceChangeNs < SettlingNs),
            SamplesPerFrame = codes.Length,
            VoltsPerCode = (float)circuit.VoltsPerCode,
            SettingsCounter = settings.Counter,
            TemperatureC = (float)temperatureC,
            ClockOffsetNs = clock.OffsetNs,
            Sequence = sequence,
            BootIdentity = powerUp.BootIdentity,
            ClockSteps = clock.Steps,
        };
    }

    private InputCircuit CircuitAt(long trueNs)
    {
        // No setting ever comes back as the same object, so a circuit that holds at the end of a burst has held all through it.
        if (_circuit is null || (trueNs > _circuitHoldsUntilNs && !_circuit.HoldsAt(trueNs)))
        {
            _circuit = new InputCircuit(site, input, trueNs);
            Array.Resize(ref _signal, _circuit.PaddedLength);
        }

        return _circuit;
    }

    private static PacketStatus Flag(PacketStatus flag, bool isSet) => isSet ? flag : PacketStatus.None;
}
