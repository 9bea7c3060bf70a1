using System.Numerics.Tensors;

namespace BioZ.Impedance.Excitation;

/// <summary>The waveform of several tones together.</summary>
public static class Multisine
{
    // At 64 points a period the sampled peak is within 0.12 % of the true one.
    private const int PointsPerPeriod = 64;
    private const int MaxPoints = 1 << 17;

    /// <summary>Peak over rms.</summary>
    public static double CrestFactor(IReadOnlyList<Tone> tones)
    {
        var points = PointsPerPeriod * (long)tones.Max(tone => tone.CyclesPerFrame());
        var amperes = Sample(tones, (int)Math.Clamp(points, 4096, MaxPoints));
        var rms = TensorPrimitives.Norm<double>(amperes) / Math.Sqrt(amperes.Length);
        return rms > 0 ? Math.Abs(TensorPrimitives.MaxMagnitude<double>(amperes)) / rms : 0;
    }

    /// <summary>One frame of current, in amperes, at equal steps.</summary>
    public static double[] Sample(IReadOnlyList<Tone> tones, int points)
    {
        var (amperes, angles) = (new double[points], new double[points]);
        foreach (var tone in tones)
        {
            for (var k = 0; k < points; k++)
            {
                var step = (long)k * tone.CyclesPerFrame() % points;
                angles[k] = (Math.Tau * step / points) + double.DegreesToRadians(tone.PhaseDeg);
            }

            TensorPrimitives.Cos<double>(angles, angles);
            TensorPrimitives.MultiplyAdd<double>(angles, Math.Sqrt(2) * tone.CurrentA, amperes, amperes);
        }

        return amperes;
    }
}
