using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>One frequency bin over the last frames, laid out for vector arithmetic. Frames not yet filled are zero.</summary>
internal sealed class BinHistory
{
    public const int Frames = 192;
    public const int MaxLag = 8;

    private readonly double[] _real = new double[Frames + (2 * MaxLag)], _imaginary = new double[Frames + (2 * MaxLag)];

    public Complex this[int frame]
    {
        get => new(_real[MaxLag + frame], _imaginary[MaxLag + frame]);
        set => (_real[MaxLag + frame], _imaginary[MaxLag + frame]) = (value.Real, value.Imaginary);
    }

    public void DropOldest(int count)
    {
        foreach (var part in (ReadOnlySpan<double[]>)[_real, _imaginary])
        {
            part.AsSpan(MaxLag + count).CopyTo(part.AsSpan(MaxLag));
            part.AsSpan(MaxLag + Frames - count).Clear();
        }
    }

    /// <summary>
    /// Becomes <c>scale * (a - gain * b)</c>, with <paramref name="b"/> delayed by <paramref name="lag"/> frames.
    /// </summary>
    public void SetDifference(BinHistory a, Complex gain, BinHistory b, Complex scale, int lag = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Abs(lag), MaxLag);
        for (var frame = 0; frame < Frames; frame += Vector<double>.Count)
        {
            var ((aReal, aImaginary), (bReal, bImaginary)) = (a.Load(frame), b.Load(frame - lag));
            var real = aReal - (gain.Real * bReal) + (gain.Imaginary * bImaginary);
            var imaginary = aImaginary - (gain.Real * bImaginary) - (gain.Imaginary * bReal);
            ((scale.Real * real) - (scale.Imaginary * imaginary)).StoreUnsafe(ref At(_real, frame));
            ((scale.Real * imaginary) + (scale.Imaginary * real)).StoreUnsafe(ref At(_imaginary, frame));
        }
    }

    /// <summary>
    /// Adds each frame's power, times <paramref name="sign"/>, to <paramref name="sums"/>, and gives their total.
    /// </summary>
    public double AddPower(double[] sums, double sign)
    {
        var total = Vector<double>.Zero;
        for (var frame = 0; frame < Frames; frame += Vector<double>.Count)
        {
            var (real, imaginary) = Load(frame);
            var power = sign * ((real * real) + (imaginary * imaginary));
            (new Vector<double>(sums, frame) + power).CopyTo(sums, frame);
            total += power;
        }

        return Vector.Sum(total);
    }

    /// <summary>
    /// The weighted covariance of this bin with <paramref name="other"/> delayed by <paramref name="lag"/> frames.
    /// </summary>
    public Covariance CovarianceWith(BinHistory other, double[] weights, int lag = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Abs(lag), MaxLag);
        Vector<double> first = default, second = default, crossReal = default, crossImaginary = default;
        for (var frame = 0; frame < Frames; frame += Vector<double>.Count)
        {
            var weight = new Vector<double>(weights, frame);
            var ((aReal, aImaginary), (bReal, bImaginary)) = (Load(frame), other.Load(frame - lag));
            first += weight * ((aReal * aReal) + (aImaginary * aImaginary));
            second += weight * ((bReal * bReal) + (bImaginary * bImaginary));
            crossReal += weight * ((aReal * bReal) + (aImaginary * bImaginary));
            crossImaginary += weight * ((aImaginary * bReal) - (aReal * bImaginary));
        }

        var cross = new Complex(Vector.Sum(crossReal), Vector.Sum(crossImaginary));
        return new Covariance(Vector.Sum(first), cross, Vector.Sum(second));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<double> Real, Vector<double> Imaginary) Load(int frame) =>
        (Vector.LoadUnsafe(ref At(_real, frame)), Vector.LoadUnsafe(ref At(_imaginary, frame)));

    // The hot loops check no bounds. Every row has the same length, with room for the lags at both ends.
    private static ref double At(double[] row, int frame) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(row), MaxLag + frame);
}
