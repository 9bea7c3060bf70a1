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
        foreach (var (hertz, rmsA) in outputs.Where(output => output.IsOn).SelectMany(Lines))
        {
            amperes[hertz] = amperes.GetValueOrDefault(hertz) + rmsA;
        }

        return Math.Sqrt(amperes.Sum(each => Math.Pow(each.Value / LimitA(each.Key), 2)));
    }

    /// <summary>A waveform's lines follow from its jumps. Those above 200 kHz, under a flat limit, count as one.</summary>
    private static IEnumerable<(double Hertz, double RmsA)> Lines(VirtualOutput output)
    {
        var table = output.Waveform;
        if (table.Count == 0)
        {
            return output.Tones.Select(tone => (tone.FrequencyHz, tone.CurrentA));
        }

        var jumps = table.Select((value, at) => (Size: (double)value - table[(at + table.Count - 1) % table.Count], At: at))
            .Where(jump => jump.Size != 0).ToList();
        var lines = Enumerable.Range(1, 200).Select(line => (Hertz: 1e3 * line, RmsA: Math.Sqrt(2) / (Math.Tau * line) * jumps
            .Aggregate(Complex.Zero, (sum, jump) =>
                sum + Complex.FromPolarCoordinates(jump.Size, Math.Tau * line * jump.At / table.Count))
            .Magnitude)).ToList();
        var restA2 = table.Average(value => (double)value * value) - lines.Sum(line => line.RmsA * line.RmsA);
        return [.. lines, (1e9, Math.Sqrt(restA2))];
    }

    private static double LimitA(double hertz) => hertz switch
    {
        <= 1e3 => 10e-6,
        <= 100e3 => hertz * 1e-8,
        _ => 1e-3,
    };
}
