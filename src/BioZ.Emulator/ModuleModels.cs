using BioZ.Emulator.Subjects;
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
        Features = ["fixture", "modulation", "compensation", "waveform", "claim"],
        MaxWaveformSteps = 1 << 16,
        CheckOhms = 330,
        MaxTemperatureC = 60,
        IsVirtual = true,
    };

    public static ModuleDescription Q4 { get; } = M1 with
    {
        Channels = [.. Enumerable.Repeat(new ChannelDescription(ChannelDescription.ImpedanceFunction, 100, 16, RangesV), 4)],
        Sources = 4,
        MaxHz = 999e3,
        Electrodes = 16,
        Features = ["fixture", "modulation", "compensation", "matrix", "ring", "claim"],
        MaxWaveformSteps = null,
    };

    /// <summary>An M1 with a baseband channel for each sensor.</summary>
    public static ModuleDescription M1With(IEnumerable<Sensor> sensors) =>
        M1 with { Channels = [.. M1.Channels, .. sensors.Select(ChannelOf)] };

    /// <summary>Of the sensor and its amplifier, before the converter's own.</summary>
    public static double NoiseRmsV(Sensor sensor) => sensor == Sensor.Ecg ? 5e-6 : 100e-6;

    private static ChannelDescription ChannelOf(Sensor sensor) => sensor switch
    {
        Sensor.Ecg => new("ecg", 2, 18, RangesV[1..5]),
        Sensor.Pulse => new("pulse", 1, 18, RangesV[6..]),
        Sensor.Piezo => new("piezo", 1, 18, RangesV[6..]),
        _ => new("sound", 4, 18, RangesV[6..]),
    };
}
