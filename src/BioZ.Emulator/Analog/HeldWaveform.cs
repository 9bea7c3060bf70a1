using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace BioZ.Emulator.Analog;

/// <summary>One frame of current in steps of equal length. Its edges give it harmonics without end.</summary>
internal sealed class HeldWaveform(float[] amperes)
{
    /// <summary>At 20 MHz the front end passes under 0.3 %, so the harmonics above are left out of the samples.</summary>
    public const int ModelledHarmonics = 20_000;

    private readonly Lazy<Complex[]> _spectrum = new(() =>
    {
        Complex[] values = [.. amperes.Select(value => new Complex(value, 0))];
        Fourier.Forward(values, FourierOptions.Matlab);
        return values;
    });

    public float[] Amperes => amperes;

    /// <summary>The peak phasor of the current at so many kilohertz.</summary>
    public Complex Harmonic(int kilohertz)
    {
        var perStep = (double)kilohertz / amperes.Length;
        return _spectrum.Value[kilohertz % amperes.Length]
            * Complex.FromPolarCoordinates(2 * Trig.Sinc(perStep) / amperes.Length, -Math.PI * perStep);
    }

    /// <summary>
    /// The response at equally spaced instants of the frame, harmonics above their rate having aliased. The real part is the
    /// signal; with the imaginary part it can be turned in phase.
    /// </summary>
    /// <param name="response">Per ampere, at a frequency in hertz.</param>
    public Complex[] Sampled(int count, Func<double, Complex> response)
    {
        var bins = new Complex[count];
        var negligibleA = 1e-9 * amperes.Max(Math.Abs);
        for (var kilohertz = 1; kilohertz <= ModelledHarmonics; kilohertz++)
        {
            if (Harmonic(kilohertz) is var current && current.Magnitude > negligibleA)
            {
                bins[kilohertz % count] += current * response(kilohertz * 1e3);
            }
        }

        Fourier.Inverse(bins, FourierOptions.NoScaling);
        return bins;
    }
}
