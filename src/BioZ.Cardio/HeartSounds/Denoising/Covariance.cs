using System.Numerics;
using MathNet.Numerics;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>
/// Weighted sums over two complex signals <c>a</c> and <c>b</c>: of <c>|a|^2</c>, <c>a b*</c> and <c>|b|^2</c>.
/// </summary>
internal readonly record struct Covariance(double First, Complex Cross, double Second)
{
    public static Covariance operator +(Covariance left, Covariance right) =>
        new(left.First + right.First, left.Cross + right.Cross, left.Second + right.Second);

    /// <summary>The share of either signal's power that the other explains.</summary>
    public double Coherence => Cross.MagnitudeSquared() / (First * Second);

    /// <summary>The same with <c>a</c> and <c>b</c> exchanged.</summary>
    public Covariance Swapped => new(Second, Cross.Conjugate(), First);

    /// <summary>The power of <c>a - gain b</c>.</summary>
    public double PowerLeft(Complex gain) =>
        Math.Max(0, First - (2 * (gain.Conjugate() * Cross).Real) + (gain.MagnitudeSquared() * Second));

    /// <summary>The gain that leaves <c>a - gain b</c> uncorrelated with <c>b - back a</c>.</summary>
    public Complex GainGiven(Complex back) => (Cross - (back.Conjugate() * First)) / (Second - (back * Cross).Conjugate());

    /// <summary>
    /// The gain for which some <c>back</c> meets <see cref="GainGiven"/> under both weightings. Two do, and they differ in which
    /// source is called which: the smaller leaves in <c>a</c> the source that is relatively louder there.
    /// </summary>
    public static Complex SeparatingGain(Covariance one, Covariance two)
    {
        var square = (one.Second * two.Cross.Conjugate()) - (two.Second * one.Cross.Conjugate());
        var linear = (two.Second * one.First) - (one.Second * two.First)
            + (two.Cross * one.Cross.Conjugate()) - (one.Cross * two.Cross.Conjugate());
        var constant = (one.Cross * two.First) - (two.Cross * one.First);
        var root = Complex.Sqrt((linear * linear) - (4 * square * constant));
        return -2 * constant / (linear + ((linear.Conjugate() * root).Real < 0 ? -root : root));
    }
}
