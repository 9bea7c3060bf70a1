using System.Numerics;
using BioZ.Emulator.Loads;
using BioZ.Emulator.Timing;

namespace BioZ.Emulator.Analog;

/// <summary>What one input hears of another module on the same body, while no setting changes.</summary>
internal sealed class Neighbour
{
    // Fine enough that a straight line between two points is right to 0.1 % at 1 MHz.
    private const int WaveformPoints = 1 << 16;

    private readonly List<(int Slot, long Kilohertz, Complex Codes)> _tones = [];
    private readonly float[]? _waveform;

    /// <param name="codesPerVolt">Of the input, at a frequency in hertz.</param>
    /// <param name="slotOf">The place of a frequency among the input's phasors.</param>
    public Neighbour(Hookup from, Hookup to, int input, Func<double, Complex> codesPerVolt, Func<double, int> slotOf)
    {
        From = from;
        foreach (var (source, settings) in from.Settings.Sources.Index())
        {
            var distance = Math.Abs(from.Site.Position + source - to.Site.Position - input);
            if (!from.Settings.IsOutputOn || !from.TouchesSubject || !to.TouchesSubject || distance > Body.Reach)
            {
                continue;
            }

            Complex CodesPerAmpere(double hertz)
            {
                var drivenOhms = from.Driven(source, hertz).SteadyOhms;
                return codesPerVolt(hertz) * from.Site.FrontEnds[source].DeliveredShare(drivenOhms) * Body.TransferShare(distance)
                    * (drivenOhms + to.Surroundings.Loads[input].Spectrum(hertz)) / 2;
            }

            _tones.AddRange(settings.Tones.Select(tone =>
                (slotOf(tone.FrequencyHz), (long)(tone.FrequencyHz / 1000), tone.PeakA * CodesPerAmpere(tone.FrequencyHz))));
            _waveform ??= settings.Waveform?.Sampled(WaveformPoints, CodesPerAmpere).Select(codes => (float)codes.Real).ToArray();
        }
    }

    public Hookup From { get; }

    public void AddTones(Span<Complex> phasors, long centreNs, Complex gain)
    {
        var leadNs = _tones.Count > 0 ? LeadNs(centreNs) : 0;
        foreach (var (slot, kilohertz, codes) in _tones)
        {
            var (sin, cos) = float.SinCosPi(2 * (float)(kilohertz * leadNs % ClockSegment.FrameNs) / ClockSegment.FrameNs);
            phasors[slot] += gain * codes * new Complex(cos, sin);
        }
    }

    public void AddWaveform(Span<float> samples, long centreNs, float gain)
    {
        if (_waveform is null)
        {
            return;
        }

        var first = (1 + ((double)LeadNs(centreNs) / ClockSegment.FrameNs)) * WaveformPoints;
        var stride = (double)WaveformPoints / samples.Length;
        for (var sample = 0; sample < samples.Length; sample++)
        {
            var at = first + (sample * stride);
            var point = (int)at;
            samples[sample] += gain
                * float.Lerp(_waveform[point % WaveformPoints], _waveform[(point + 1) % WaveformPoints], (float)(at - point));
        }
    }

    /// <summary>Its current restarts on its own milliseconds, so it arrives shifted by how far its clock leads ours.</summary>
    private long LeadNs(long centreNs) =>
        (From.Settings.Clock!.Read(centreNs) % ClockSegment.FrameNs) - (ClockSegment.FrameNs / 2);
}
