using BioZ.Impedance.Planning;

namespace BioZ.Web.Setup.Electrodes;

/// <summary>A usual scan, for electrodes in a ring.</summary>
internal sealed record ScanChoice(string Name, ElectrodeScan Scan)
{
    // The rings in common use.
    private static readonly int[] RingSizes = [32, 16, 8];

    public static IReadOnlyList<ScanChoice> Offered(int electrodes) =>
    [
        .. RingSizes.Where(ring => ring <= electrodes).SelectMany(ring => new ScanChoice[]
        {
            new($"Adjacent scan of {ring}", ElectrodeScan.Adjacent(ring)),
            new($"Opposite scan of {ring}", ElectrodeScan.Opposite(ring)),
        }),
    ];
}
