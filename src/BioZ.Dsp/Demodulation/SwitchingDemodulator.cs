using System.Numerics;

namespace BioZ.Dsp.Demodulation;

/// <summary>
/// Finds one tone by multiplying with a stepped reference and with its copy a quarter period away, as a lock-in amplifier's
/// switches do. It is exact for a sine, and errs by the harmonics that signal and reference have in common. Thread-safe.
/// </summary>
public sealed class SwitchingDemodulator
{
    private readonly Complex[] _weights;

    /// <param name="cyclesPerFrame">The tone's whole cycles in one frame. It may be undersampled.</param>
    /// <exception cref="ArgumentException">The samples lose the tone's phase, or the reference lacks the tone.</exception>
    public SwitchingDemodulator(int samplesPerFrame, int cyclesPerFrame, ShortenedSquare reference)
    {
        var phases = new SamplePhases(samplesPerFrame, cyclesPerFrame);
        if (phases.Count <= 2 || Math.Abs(reference.Harmonic(1)) <= 1e-9 * reference.Peak)
        {
            throw new ArgumentException("These samples and this reference cannot tell the tone's phase.", nameof(cyclesPerFrame));
        }

        // A sample next to an edge of the reference is shared between the levels on its two sides.
        double Level(double turns) => reference.MeanOver(turns - (0.5 / phases.Count), turns + (0.5 / phases.Count));
        _weights = new Complex[samplesPerFrame];
        var (inPhaseGain, quadratureGain) = (0.0, 0.0);
        for (var sample = 0; sample < samplesPerFrame; sample++)
        {
            var turns = (double)phases.Of(sample) / phases.Count;
            _weights[sample] = new Complex(Level(turns + 0.25), -Level(turns));
            inPhaseGain += _weights[sample].Real * double.CosPi(2 * turns);
            quadratureGain -= _weights[sample].Imaginary * double.SinPi(2 * turns);
        }

        _weights =
            Array.ConvertAll(_weights, weight => new Complex(weight.Real / inPhaseGain, weight.Imaginary / quadratureGain));
    }

    /// <summary>For codes <c>A cos(2 pi c k / N + phi)</c>, on any offset, gives <c>A exp(j phi)</c>.</summary>
    public Complex Demodulate(ReadOnlySpan<int> codes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(codes.Length, _weights.Length);
        var sum = Complex.Zero;
        for (var sample = 0; sample < codes.Length; sample++)
        {
            sum += _weights[sample] * (double)codes[sample];
        }

        return sum;
    }
}
