using System.Numerics;

namespace BioZ.Impedance.Fitting;

/// <summary>
/// The formulas that models are made of. Each returns its impedance and writes its derivative by each parameter.
/// </summary>
internal static class Elements
{
    // Below this size of wτ, tanh(s)/s loses digits and its series is exact to rounding.
    private const double SmallArgument = 1e-3;

    public static Complex Resistor(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient) =>
        values[0] * (gradient[0] = Complex.One);

    public static Complex Inductor(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient) =>
        values[0] * (gradient[0] = new Complex(0, omega.Value));

    public static Complex Capacitor(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient)
    {
        var impedance = new Complex(0, -1 / (omega.Value * values[0]));
        gradient[0] = -impedance / values[0];
        return impedance;
    }

    /// <summary>1 / (Q (jw)^n)</summary>
    public static Complex ConstantPhase(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient)
    {
        var logarithm = new Complex(omega.Log, Math.PI / 2);
        var impedance = Complex.Exp(-values[1] * logarithm) / values[0];
        (gradient[0], gradient[1]) = (-impedance / values[0], -impedance * logarithm);
        return impedance;
    }

    /// <summary>A (1 - j) / √w</summary>
    public static Complex Warburg(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient) =>
        values[0] * (gradient[0] = new Complex(1, -1) / Math.Sqrt(omega.Value));

    /// <summary>R coth(s) / s with s = √(jwτ)</summary>
    public static Complex OpenWarburg(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient)
    {
        var (ratio, slope) = TanhRatio(omega.Value * values[1]);
        var shape = 1 / (new Complex(0, omega.Value * values[1]) * ratio);
        (gradient[0], gradient[1]) = (shape, -values[0] / values[1] * shape * (1 + (slope / ratio)));
        return values[0] * shape;
    }

    /// <summary>R tanh(s) / s with s = √(jwτ)</summary>
    public static Complex ShortWarburg(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient)
    {
        var (ratio, slope) = TanhRatio(omega.Value * values[1]);
        (gradient[0], gradient[1]) = (ratio, values[0] / values[1] * slope);
        return values[0] * ratio;
    }

    /// <summary>R / √(1 + jwτ)</summary>
    public static Complex Gerischer(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient)
    {
        var inner = new Complex(1, omega.Value * values[1]);
        gradient[0] = 1 / Complex.Sqrt(inner);
        gradient[1] = gradient[0] / inner * new Complex(0, -values[0] * omega.Value / 2);
        return values[0] * gradient[0];
    }

    /// <summary>R / (1 + (jwτ)^α), with α = 1 when only two values are given.</summary>
    public static Complex Arc(AngularFrequency omega, ReadOnlySpan<double> values, Span<Complex> gradient)
    {
        var alpha = values.Length > 2 ? values[2] : 1;
        var logarithm = new Complex(omega.Log + Math.Log(values[1]), Math.PI / 2);
        var power = values.Length > 2 ? Complex.Exp(alpha * logarithm) : new Complex(0, omega.Value * values[1]);
        var shape = Reciprocal(1 + power);
        var slope = -values[0] * power * shape * shape;
        (gradient[0], gradient[1]) = (shape, slope * (alpha / values[1]));
        if (values.Length > 2)
        {
            gradient[2] = slope * logarithm;
        }

        return values[0] * shape;
    }

    /// <summary>Quicker than complex division, and safe within the bounds of a fit.</summary>
    public static Complex Reciprocal(Complex value) => Complex.Conjugate(value) * (1 / SquaredModulus(value));

    public static double SquaredModulus(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>tanh(s)/s for s = √(jwτ), and its derivative by ln τ.</summary>
    private static (Complex Ratio, Complex Slope) TanhRatio(double omegaTau)
    {
        if (omegaTau < SmallArgument)
        {
            var x = new Complex(0, omegaTau);
            return (1 + (x * ((-1.0 / 3) + (x * ((2.0 / 15) + (x * ((-17.0 / 315) + (x * 62 / 2835))))))),
                x * ((-1.0 / 3) + (x * ((4.0 / 15) - (x * 17 / 105)))));
        }

        var s = Math.Sqrt(omegaTau / 2) * new Complex(1, 1);
        var decay = s.Real > 20 ? Complex.Zero : Complex.Exp(-2 * s);
        var tanh = (1 - decay) * Reciprocal(1 + decay);
        var ratio = tanh * Reciprocal(s);
        return (ratio, (1 - (tanh * tanh) - ratio) / 2);
    }
}
