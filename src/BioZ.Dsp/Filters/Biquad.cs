using System.Numerics;

namespace BioZ.Dsp.Filters;

/// <summary>One second-order section and its state, in transposed direct form II.</summary>
internal struct Biquad(double b0, double b1, double b2, double a1, double a2)
{
    // Arithmetic on subnormal numbers is very slow, and a flat input would decay into them.
    private const double SubnormalGuard = 1e-150;

    private double _first;
    private double _second;

    /// <summary>The bilinear transform of <c>(high s^2 + low) / (s^2 + s / q + 1)</c>.</summary>
    public static Biquad SecondOrder(double cyclesPerSample, double q, double low, double high)
    {
        var k = Math.Tan(Math.PI * cyclesPerSample);
        var scale = 1 / (1 + (k / q) + (k * k));
        var outer = ((low * k * k) + high) * scale;
        return new Biquad(
            outer, 2 * ((low * k * k) - high) * scale, outer, 2 * ((k * k) - 1) * scale, (1 - (k / q) + (k * k)) * scale);
    }

    /// <summary>The bilinear transform of <c>(high s + low) / (s + 1)</c>.</summary>
    public static Biquad FirstOrder(double cyclesPerSample, double low, double high)
    {
        var k = Math.Tan(Math.PI * cyclesPerSample);
        return new Biquad(((low * k) + high) / (1 + k), ((low * k) - high) / (1 + k), 0, (k - 1) / (k + 1), 0);
    }

    public double Next(double input)
    {
        var output = (b0 * input) + _first;
        _first = (b1 * input) + _second - (a1 * output);
        _second = (b2 * input) + SubnormalGuard - (a2 * output);
        return output;
    }

    /// <summary>Takes the state that a constant input leads to, and returns the output for it.</summary>
    public double Settle(double input)
    {
        var output = input * (b0 + b1 + b2) / (1 + a1 + a2);
        _first = output - (b0 * input);
        _second = (b2 * input) - (a2 * output);
        return output;
    }

    public readonly Complex Response(double cyclesPerSample)
    {
        var delay = Complex.FromPolarCoordinates(1, -Math.Tau * cyclesPerSample);
        return (b0 + (delay * (b1 + (delay * b2)))) / (1 + (delay * (a1 + (delay * a2))));
    }
}
