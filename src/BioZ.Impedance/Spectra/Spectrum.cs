using System.Collections.Immutable;
using System.Numerics;

namespace BioZ.Impedance.Spectra;

/// <summary>Impedance against frequency, in the order measured. A capacitive load has a negative imaginary part.</summary>
public sealed class Spectrum
{
    private readonly Lazy<(double[] LogHz, Complex[] Ohms)> _ascending;

    /// <exception cref="ArgumentException">There is no point, a value is not finite, or a frequency is not positive.</exception>
    public Spectrum(IEnumerable<double> frequenciesHz, IEnumerable<Complex> impedancesOhms, string label = "")
    {
        (FrequenciesHz, ImpedancesOhms, Label) = ([.. frequenciesHz], [.. impedancesOhms], label);
        if (Count == 0 || ImpedancesOhms.Length != Count
            || !FrequenciesHz.All(hertz => hertz > 0 && double.IsFinite(hertz)) || !ImpedancesOhms.All(Complex.IsFinite))
        {
            throw new ArgumentException("A spectrum needs one finite impedance for each of one or more positive frequencies.");
        }

        _ascending = new(SortByFrequency);
    }

    public ImmutableArray<double> FrequenciesHz { get; }

    public ImmutableArray<Complex> ImpedancesOhms { get; }

    /// <summary>What its file calls it, such as a well, a channel or a time. May be empty.</summary>
    public string Label { get; }

    public int Count => FrequenciesHz.Length;

    /// <summary>Interpolates both parts linearly in log frequency. Beyond the ends, the nearest point holds.</summary>
    public Complex ImpedanceAt(double frequencyHz)
    {
        var (logHz, ohms) = _ascending.Value;
        var wanted = Math.Log(frequencyHz);
        var found = Array.BinarySearch(logHz, wanted);
        var above = found >= 0 ? found : ~found;
        if (found >= 0 || above == 0 || above == logHz.Length)
        {
            return ohms[Math.Min(above, ohms.Length - 1)];
        }

        return ohms[above - 1]
            + ((ohms[above] - ohms[above - 1]) * ((wanted - logHz[above - 1]) / (logHz[above] - logHz[above - 1])));
    }

    /// <summary>The points for which <paramref name="keep"/>, given hertz and ohms, is true.</summary>
    /// <exception cref="InvalidRequestException">No point is left.</exception>
    public Spectrum Where(Func<double, Complex, bool> keep)
    {
        var kept = FrequenciesHz.Zip(ImpedancesOhms).Where(point => keep(point.First, point.Second)).ToList();
        return kept.Count > 0
            ? new Spectrum(kept.Select(point => point.First), kept.Select(point => point.Second), Label)
            : throw new InvalidRequestException(
                $"No point is selected: widen the selection; the spectrum spans {Quantity.Format(FrequenciesHz.Min(), "Hz")} "
                + $"to {Quantity.Format(FrequenciesHz.Max(), "Hz")}.");
    }

    /// <summary>Repeats of one frequency are averaged.</summary>
    private (double[], Complex[]) SortByFrequency()
    {
        var groups = FrequenciesHz.Zip(ImpedancesOhms).GroupBy(point => Math.Log(point.First), point => point.Second)
            .OrderBy(group => group.Key).ToList();
        return ([.. groups.Select(group => group.Key)],
            [.. groups.Select(group => group.Aggregate(Complex.Add) / group.Count())]);
    }
}
