using System.Numerics.Tensors;

namespace BioZ.Impedance.Excitation;

/// <summary>Turns a shape into float32 amperes that sum to exactly zero.</summary>
internal static class WaveformTable
{
    /// <remarks>
    /// The mean comes off first: a maximum-length sequence has one more high step than low ones, so its two levels end up
    /// slightly unequal. The values are then whole multiples of one power of two, which float32 holds exactly, and what
    /// rounding them towards zero leaves over is handed back a unit at a time.
    /// </remarks>
    public static float[] Of(double[] shape, double rmsA)
    {
        var amperes = new double[shape.Length];
        TensorPrimitives.Subtract(shape, shape.Average(), amperes);
        TensorPrimitives.Multiply(amperes, rmsA * Math.Sqrt(shape.Length) / TensorPrimitives.Norm<double>(amperes), amperes);

        var unitA = Math.ScaleB(1, Math.ILogB(TensorPrimitives.MaxMagnitude<double>(amperes)) - 22);
        var units = Array.ConvertAll(amperes, value => (long)(value / unitA));
        var excess = units.Sum();
        for (long handed = 0, count = Math.Abs(excess); handed < count; handed++)
        {
            units[handed * units.Length / count] -= Math.Sign(excess);
        }

        return Array.ConvertAll(units, count => (float)(count * unitA));
    }
}
