using System.Numerics;

namespace BioZ.Emulator.Loads;

/// <summary>What a virtual module's electrodes are connected to.</summary>
/// <param name="Spectrum">Ohms at a frequency in hertz, before modulation.</param>
public sealed record VirtualLoad(Func<double, Complex> Spectrum)
{
    /// <summary>Large enough that the current source sees nothing but its own resistance.</summary>
    private const double OpenOhms = 1e15;

    public static VirtualLoad Open { get; } = Resistor(OpenOhms);

    public static VirtualLoad ShortCircuit { get; } = Resistor(0);

    /// <summary>Changes the magnitude over time; without it the load is steady.</summary>
    public Modulation? Modulation { get; init; }

    public static VirtualLoad Resistor(double ohms) => new(_ => ohms);

    public static VirtualLoad Cole(double r0Ohms, double rInfinityOhms, double tauS, double alpha) => new(hertz =>
        rInfinityOhms + ((r0Ohms - rInfinityOhms) / (1 + Complex.Pow(new Complex(0, Math.Tau * hertz * tauS), alpha))));

    /// <summary>An adult's thorax between band electrodes: 26 Ω at 50 kHz, which gives a lifelike stroke volume.</summary>
    public static VirtualLoad Chest { get; } = Cole(34, 18, 3.5e-6, 0.72);

    /// <summary>Living tissue with heartbeat and breathing. Each site, counted from 0, differs a little from the next.</summary>
    public static VirtualLoad Tissue(int site, int seed = 1)
    {
        var random = new Random(Tolerances.Mix(seed, site));
        var r0Ohms = random.Around(420, 0.25);
        return Cole(r0Ohms, r0Ohms * random.Around(0.55, 0.12), random.Around(3.5e-6, 0.3), random.Around(0.72, 0.06)) with
        {
            Modulation = Modulations.HeartAndBreath(site),
        };
    }
}
