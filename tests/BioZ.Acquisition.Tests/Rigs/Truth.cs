using System.Numerics;
using BioZ.Emulator;

namespace BioZ.Acquisition.Tests.Rigs;

/// <summary>The tests' own arithmetic, written from the standard and the tissue model, not from the product.</summary>
internal static class Truth
{
    public static Complex Cole(double hertz) => 410 + (210 / (1 + Complex.Pow(new Complex(0, 2 * Math.PI * hertz * 4e-6), 0.72)));

    public static double ShareOfLimit(IEnumerable<VirtualOutput> outputs)
    {
        var amperes = new Dictionary<double, double>();
        foreach (var tone in outputs.Where(output => output.IsOn).SelectMany(output => output.Tones))
        {
            amperes[tone.FrequencyHz] = amperes.GetValueOrDefault(tone.FrequencyHz) + tone.CurrentA;
        }

        return Math.Sqrt(amperes.Sum(each => Math.Pow(each.Value / LimitA(each.Key), 2)));
    }

    private static double LimitA(double hertz) => hertz switch
    {
        <= 1e3 => 10e-6,
        <= 100e3 => hertz * 1e-8,
        _ => 1e-3,
    };
}
