using System.Runtime.InteropServices;
using BioZ.Emulator.Analog;
using BioZ.Emulator.Subjects;
using BioZ.Emulator.Timing;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Streaming;

/// <summary>Makes the packets of a module's baseband channels, for the frames of each impedance packet.</summary>
internal sealed class SensorPackets(Site site, PowerUp powerUp)
{
    private const PacketStatus OfTheModule = PacketStatus.OutputOn | PacketStatus.ClockLocked;

    private readonly int _firstChannel = site.Model.Sources + 1;

    /// <summary>At worst every frame has a packet of its own.</summary>
    public int MaxLength { get; } = PacketMaker.MaxFrames
        * site.Model.Channels.Skip(site.Model.Sources)
            .Sum(channel => PacketHeader.MinLength + (channel.SamplesPerFrame * sizeof(int)));

    /// <returns>How many bytes were written.</returns>
    public int Write(in PacketHeader impedance, Span<byte> packets)
    {
        var length = 0;
        for (var channel = _firstChannel; channel <= site.Model.Channels.Count; channel++)
        {
            length += WriteChannel(channel, impedance, packets[length..]);
        }

        return length;
    }

    private int WriteChannel(int channel, in PacketHeader impedance, Span<byte> packets)
    {
        var described = site.Model.Channels[channel - 1];
        var firstNs = Math.Max(powerUp.Clock.SegmentOf(impedance.Sequence).StartOf(impedance.Sequence), powerUp.ReadyNs);
        var voltsPerCode = site.Settings.At(firstNs).Inputs[channel - 1].RangeV / (1 << (described.Bits - 1));
        var header = impedance with
        {
            Channel = channel,
            FrameCount = 0,
            SamplesPerFrame = described.SamplesPerFrame,
            VoltsPerCode = (float)voltsPerCode,
        };
        Span<int> codes = stackalloc int[described.SamplesPerFrame];
        var start = 0;
        for (var frame = 0; frame < impedance.FrameCount; frame++)
        {
            var status = (impedance.Status & OfTheModule) | MakeFrame(channel, impedance.Sequence + frame, voltsPerCode, codes);
            if (frame > 0 && status != header.Status)
            {
                start += header.PacketLength;
                header = header with
                {
                    Sequence = impedance.Sequence + frame,
                    FrameNumber = impedance.FrameNumber + frame,
                    FrameCount = 0,
                };
            }

            MemoryMarshal.AsBytes(codes).CopyTo(packets[(start + header.PacketLength)..]);
            header = header with { Status = status, FrameCount = header.FrameCount + 1 };
            header.Write(packets[start..]);
        }

        return start + header.PacketLength;
    }

    private PacketStatus MakeFrame(int channel, long sequence, double voltsPerCode, Span<int> codes)
    {
        var (clock, sensor) = (powerUp.Clock.SegmentOf(sequence), site.Signals!.Site.Sensors[channel - _firstChannel]);
        var startNs = clock.StartOf(sequence);
        var sampleS = (clock.StartOf(sequence + 1) - startNs) / 1e9 / codes.Length;

        // Only the ECG has electrodes that can come off or take a shock.
        var electrodes = sensor == Sensor.Ecg ? site.Surroundings.At(startNs) : null;
        var (surgeV, status) = electrodes?.SurgeAt(startNs) ?? default;
        status |= electrodes is { IsLeadOff: true } ? PacketStatus.LeadOff : 0;

        var noiseKey = Tolerances.Mix(powerUp.NoiseSeed, -channel);
        Span<float> signal = stackalloc float[codes.Length];
        for (var at = 0; at < signal.Length; at++)
        {
            var trueS = (startNs / 1e9) + (at * sampleS);
            var volts = electrodes is { IsLeadOff: true } ? 0 : site.Signals.Volts(sensor, trueS, sampleS);
            var noiseV = ModuleModels.NoiseRmsV(sensor) * Disturbances.Gaussian(noiseKey, (sequence * signal.Length) + at);
            signal[at] = (float)((volts + noiseV) / voltsPerCode);
        }

        var bits = site.Model.Channels[channel - 1].Bits;
        return Converter.Convert(signal, (float)(surgeV / voltsPerCode), bits, Tolerances.Mix(noiseKey, sequence), codes)
            ? status | PacketStatus.Clipped
            : status;
    }
}
