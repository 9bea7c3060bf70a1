namespace BioZ.Impedance.Planning;

/// <summary>What a measurement is for.</summary>
public enum Purpose
{
    TissueSpectrum,
    ChestImpedance,
    HeartSites,
    PulseWave,
    BenchSample,
}

/// <summary>What a purpose asks of each site: tones evenly spaced in log frequency.</summary>
/// <param name="ShareOfLimit">For all sites together.</param>
/// <param name="MaxOhms">The largest impedance expected, which must not clip the input.</param>
public sealed record Recipe(double LowHz, double HighHz, int ToneCount, double ShareOfLimit, double MaxOhms)
{
    public int MinSites { get; init; } = 1;

    /// <summary>The sites do not hear each other, so they may share frequencies.</summary>
    public bool SeparateSamples { get; init; }

    public static Recipe For(Purpose purpose) => purpose switch
    {
        Purpose.TissueSpectrum => new(3e3, 1e6, 8, 0.8, 1000),

        // The pulse is a thousandth of the impedance, so all the current goes into one tone.
        Purpose.ChestImpedance => new(50e3, 50e3, 1, 0.8, 600),
        Purpose.PulseWave => new(100e3, 100e3, 1, 0.8, 600) { MinSites = 2 },

        // Electrodes in the heart get a wider margin.
        Purpose.HeartSites => new(10e3, 400e3, 4, 0.5, 1000) { MinSites = 2 },
        Purpose.BenchSample => new(1e3, 1e6, 8, 0.8, 2000) { SeparateSamples = true },
        _ => throw new InvalidRequestException($"The purpose must be one of: {string.Join(", ", Enum.GetNames<Purpose>())}."),
    };
}
