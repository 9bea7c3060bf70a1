using System.Numerics;
using System.Threading.Channels;
using BioZ.Dsp.Dft;
using BioZ.Impedance.Excitation;
using BioZ.Instruments.Modules.Samples;
using BioZ.Lxi.Modules;

namespace BioZ.Acquisition.Calibration;

/// <summary>A stretch of uncorrected readings, volts over amperes, on a steady load.</summary>
internal sealed class Readings(IReadOnlyList<Tone> tones)
{
    public IReadOnlyList<Tone> Tones => tones;

    /// <summary>By frame, then tone.</summary>
    public List<Complex[]> FramesOhms { get; } = [];

    public double RangeV { get; set; }
    public double PeakV { get; set; }
    public double TemperatureC { get; set; }
    public PacketStatus Status { get; set; }

    public Complex MeanOhms(int tone) => FramesOhms.Aggregate(Complex.Zero, (sum, frame) => sum + frame[tone]) / FramesOhms.Count;

    /// <summary>The rms scatter of one frame.</summary>
    public double NoiseOhms(int tone)
    {
        var mean = MeanOhms(tone);
        return Math.Sqrt(FramesOhms.Sum(frame => Math.Pow((frame[tone] - mean).Magnitude, 2)) / (FramesOhms.Count - 1));
    }
}

/// <summary>Collects readings from a module's stream on request, and otherwise lets its packets go by.</summary>
internal sealed class PhasorTap
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private volatile Request? _request;

    /// <summary>Steady frames measured from that settings counter on, until there are enough.</summary>
    public async Task<Readings> ReadAsync(
        int channel, ChannelDescription input, IReadOnlyList<Tone> tones, uint fromCounter, Func<Readings, bool> isEnough,
        CancellationToken cancel)
    {
        var request = _request = new Request(channel, fromCounter, Channel.CreateUnbounded<(PacketHeader, int[])>());
        var dft = new ToneDft(input.SamplesPerFrame, [.. tones.Select(tone => tone.CyclesPerFrame())]);
        var (readings, phasors) = (new Readings(tones), new float[2 * tones.Count]);
        try
        {
            do
            {
                var (header, codes) = await request.Packets.Reader.ReadAsync(cancel).AsTask().WaitAsync(Patience, cancel);
                for (var frame = 0; frame < header.FrameCount; frame++)
                {
                    dft.Transform(codes.AsSpan(frame * header.SamplesPerFrame, header.SamplesPerFrame), phasors);
                    readings.FramesOhms.Add([.. tones.Select((tone, index) =>
                        new Complex(phasors[2 * index], phasors[(2 * index) + 1])
                        * header.VoltsPerCode / Demodulator.VoltsPerOhm(tone.CurrentA, tone.PhaseDeg))]);
                }

                (readings.RangeV, readings.TemperatureC) =
                    (header.VoltsPerCode * (double)(1 << (input.Bits - 1)), header.TemperatureC);
                readings.PeakV = Math.Max(readings.PeakV, RangeControl.PeakCode(codes) * header.VoltsPerCode);
                readings.Status |= header.Status;
            }
            while (!isEnough(readings));
            return readings;
        }
        catch (TimeoutException)
        {
            throw new TimeoutException($"The module sent no steady samples for {Patience.TotalSeconds} s. Check its link.");
        }
        finally
        {
            _request = null;
        }
    }

    public void Take(in PacketHeader header, ReadOnlySpan<int> codes)
    {
        if (_request is { } request && header.Channel == request.Input && header.SettingsCounter.IsAtLeast(request.FromCounter)
            && (header.Status & (PacketStatus.OutputOn | PacketStatus.Settling | PacketStatus.Surge)) == PacketStatus.OutputOn)
        {
            request.Packets.Writer.TryWrite((header, codes.ToArray()));
        }
    }

    private sealed record Request(int Input, uint FromCounter, Channel<(PacketHeader Header, int[] Codes)> Packets);
}
