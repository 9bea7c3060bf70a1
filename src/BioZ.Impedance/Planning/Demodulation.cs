namespace BioZ.Impedance.Planning;

/// <summary>How a frame's samples become a tone's phasor. All but the DFT are what simpler hardware does.</summary>
public enum Demodulation
{
    Dft,

    /// <summary>Sums and differences of the samples at quarter periods, which also give the offset.</summary>
    QuarterPeriod,

    /// <summary>Switching by a square wave, which also hears every odd harmonic.</summary>
    Square,

    /// <summary>Switching by a square wave shortened by 30°, which is deaf to the third.</summary>
    Shortened,

    /// <summary>Switching by waves shortened by 18°, 30° and 42°, weighted 2, -1 and 1.</summary>
    ShortenedSum,
}

/// <summary>The methods in words.</summary>
public static class DemodulationWords
{
    public static string Text(this Demodulation method) => method switch
    {
        Demodulation.Dft => "DFT",
        Demodulation.QuarterPeriod => "quarter-period sampling",
        Demodulation.Square => "square switching",
        Demodulation.Shortened => "shortened switching",
        Demodulation.ShortenedSum => "summed shortened switching",
        _ => throw new InvalidRequestException($"There is no demodulation {method}. Use dft, or leave it out."),
    };
}
