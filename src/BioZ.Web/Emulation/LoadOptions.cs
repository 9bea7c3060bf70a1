using System.CommandLine;
using BioZ.Emulator.Loads;
using BioZ.Formats.Signals;
using BioZ.Formats.Spectra;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Emulation;

/// <summary>The options of <c>bioz emulate</c> that put measured data in place of the built-in tissue.</summary>
internal static class LoadOptions
{
    private static readonly Option<string> Spectrum = new("--spectrum")
    {
        Description = "A file whose first spectrum is the load.",
    };

    private static readonly Option<string> Signal = new("--signal")
    {
        Description = "Which signal of that file; by default the first.",
    };

    private static readonly Option<string> Depth = new("--depth")
    {
        Description = "The modulation from peak to peak, as a fraction of the magnitude; by default 0.01.",
    };

    public static Option<string> Modulation { get; } = new("--modulation")
    {
        Description = "A signal file to play onto the load's magnitude, from its start whenever the output goes on.",
    };

    public static IReadOnlyList<Option> All { get; } = [Spectrum, Modulation, Signal, Depth];

    /// <summary>The load at each site, or null for the rack's own.</summary>
    public static Func<int, VirtualLoad>? Read(ParseResult call, int seed)
    {
        var modulation = ReadModulation(call);
        var measured = call.GetValue(Spectrum) is { } path ? ReadSpectrum(path) : null;
        return (measured, modulation) is (null, null) ? null : site =>
        {
            var load = measured ?? VirtualLoad.Tissue(site, seed);
            return load with { Modulation = modulation ?? load.Modulation };
        };
    }

    private static VirtualLoad ReadSpectrum(string path)
    {
        var file = SpectrumFile.Read(path);
        Warn(file.Warnings);
        return new VirtualLoad(file.Spectra[0].ImpedanceAt);
    }

    private static Modulation? ReadModulation(ParseResult call)
    {
        if (call.GetValue(Modulation) is not { } path)
        {
            return (call.GetValue(Signal) ?? call.GetValue(Depth)) is null
                ? null
                : throw new InvalidRequestException(
                    "--signal and --depth describe a modulation: name its file with --modulation.");
        }

        var depth = Quantity.Parse(call.GetValue(Depth) ?? "0.01", "");
        if (depth is <= 0 or > 1)
        {
            throw new InvalidRequestException("--depth is a fraction: give more than 0 and at most 1, such as 0.01 for 1 %.");
        }

        var file = SignalFile.Read(path);
        Warn(file.Warnings);
        var signal = file.Pick(call.GetValue(Signal));
        return Modulations.Recorded(signal.Samples, signal.RateHz, depth);
    }

    private static void Warn(IEnumerable<string> warnings) => warnings.ToList().ForEach(Terminal.Warn);
}
