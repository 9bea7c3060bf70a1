using BioZ.Lxi.Modules;

namespace BioZ.Emulator;

/// <summary>The descriptions of the modules that can be emulated. The stream port is filled in when one starts.</summary>
internal static class ModuleModels
{
    private static readonly double[] RangesV = [.. Enumerable.Range(0, 11).Select(doublings => (1 << doublings) / 1000.0)];

    public static ModuleDescription M1 { get; } = new()
    {
        Channels = [new(ChannelDescription.ImpedanceFunction, 2000, 18, RangesV)],
        StreamPort = 0,
        Sources = 1,
        MaxTones = 8,
        MinHz = 1e3,
        MaxHz = 1e6,
        Electrodes = 4,
        Features = ["fixture", "modulation"],
        CheckOhms = 330,
        MaxTemperatureC = 60,
        IsVirtual = true,
    };
}
