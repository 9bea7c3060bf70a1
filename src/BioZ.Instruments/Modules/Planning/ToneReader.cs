using System.Numerics;
using BioZ.Acquisition.Runs;
using BioZ.Dsp.Demodulation;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;

namespace BioZ.Instruments.Modules.Planning;

/// <summary>Reads one tone by a method other than the DFT.</summary>
internal sealed class ToneReader
{
    // Half of what a calibration is held to.
    private const double MaxCrosstalk = 5e-4;
    private const int MaxFrequencies = 64;
    private const double ProbeCode = 1 << 24;

    private readonly QuarterPeriodSampler? _sampler;
    private readonly SwitchingDemodulator? _switching;

    /// <exception cref="ArgumentException">The method cannot read that tone from these samples.</exception>
    public ToneReader(Demodulation method, int samplesPerFrame, int cyclesPerFrame)
    {
        if (method == Demodulation.QuarterPeriod)
        {
            _sampler = new QuarterPeriodSampler(samplesPerFrame, cyclesPerFrame);
            return;
        }

        _switching = new SwitchingDemodulator(samplesPerFrame, cyclesPerFrame, method switch
        {
            Demodulation.Square => ShortenedSquare.Square,
            Demodulation.Shortened => new ShortenedSquare(30),
            _ => ShortenedSquare.Sum((18, 2), (30, -1), (42, 1)),
        });
    }

    /// <summary>These methods also hear harmonics, so no other tone may flow where they would take it for their own.</summary>
    public static void RequireReadable(RunRequest request, List<SitePlan> sites)
    {
        var method = request.Demodulation.Text();
        if (request.Demodulation == Demodulation.Dft)
        {
            return;
        }

        if (request.Transfer || request.CompensateCarrier || sites.Exists(site => site.IsStepped || site.Table is not null)
            || sites.Sum(site => site.Tones.Count) > MaxFrequencies)
        {
            throw new InvalidRequestException(
                $"With {method}, a run has up to {MaxFrequencies} steady tones and no transfer or compensation. Use the DFT.");
        }

        foreach (var site in sites)
        {
            var flowing = request.SeparateSamples ? site.Tones : sites.SelectMany(each => each.Tones);
            var samples = site.Module.Channel(site.Channel).SamplesPerFrame;
            List<(Tone Tone, int[] Codes)> probes =
                [.. from tone in flowing from degrees in (int[])[0, 90] select (tone, FrameOf(tone, degrees, samples))];
            foreach (var tone in site.Tones)
            {
                var reader = For(request.Demodulation, samples, tone);
                foreach (var (other, codes) in probes.Where(probe => probe.Tone.FrequencyHz != tone.FrequencyHz))
                {
                    var (phasor, offset) = reader.Read(codes);
                    if (Math.Max(phasor.Magnitude, Math.Abs(offset)) / ProbeCode * other.CurrentA > MaxCrosstalk * tone.CurrentA)
                    {
                        throw new InvalidRequestException(
                            $"With {method}, {Hertz(other)} would be taken for {Hertz(tone)}. Move one of them, or use the DFT.");
                    }
                }
            }
        }
    }

    /// <summary>The offset is zero for the methods that give none.</summary>
    public (Complex Phasor, double Offset) Read(ReadOnlySpan<int> codes) =>
        _sampler?.Demodulate(codes) ?? (_switching!.Demodulate(codes), 0);

    private static string Hertz(Tone tone) => Quantity.Format(tone.FrequencyHz, "Hz", 7);

    private static ToneReader For(Demodulation method, int samplesPerFrame, Tone tone)
    {
        try
        {
            return new ToneReader(method, samplesPerFrame, tone.CyclesPerFrame());
        }
        catch (ArgumentException)
        {
            throw new InvalidRequestException(
                $"At {samplesPerFrame} samples a frame, {method.Text()} cannot read {Hertz(tone)}. "
                + "Try an odd number of kilohertz.");
        }
    }

    private static int[] FrameOf(Tone tone, double phaseDeg, int samples) => Array.ConvertAll(
        Multisine.Sample([new Tone(tone.FrequencyHz, ProbeCode / Math.Sqrt(2), phaseDeg)], samples),
        code => (int)Math.Round(code));
}
