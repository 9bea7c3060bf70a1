using System.Numerics;

namespace BioZ.Emulator.Loads;

/// <summary>An impedance as the sum of what each site's tissue adds to it, so that each can change by itself.</summary>
internal readonly record struct SharedImpedance(Complex[] OhmsBySite)
{
    public Complex SteadyOhms => OhmsBySite.Aggregate(Complex.Add);

    /// <summary>All of it from one site.</summary>
    public static SharedImpedance Of(Complex ohms, int site) => new([.. new Complex[site], ohms]);

    /// <summary>With each site's tissue scaled: exact if all are scaled alike, and otherwise to first order.</summary>
    public Complex Ohms(ReadOnlySpan<double> scales)
    {
        var sum = Complex.Zero;
        for (var site = 0; site < OhmsBySite.Length; site++)
        {
            sum += OhmsBySite[site] * scales[site];
        }

        return sum;
    }
}
