using System.CommandLine;
using System.Numerics;
using BioZ.Formats.Spectra;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Spectra;

/// <summary>What all spectrum commands share: the file, corrections to how it is read, and a selection from it.</summary>
internal sealed class SpectrumInput
{
    private readonly Argument<string> _file = new("FILE") { Description = "An instrument's file, or a CSV, TSV or xlsx table." };
    private readonly Option<int?> _spectrum =
        new("--spectrum") { Description = "Only this spectrum of the file, from 1.", HelpName = "N" };
    private readonly Option<string> _from = Text("--from", "HZ", "Only points at or above this frequency.");
    private readonly Option<string> _to = Text("--to", "HZ", "Only points at or below this frequency.");
    private readonly Option<bool> _capacitive =
        new("--capacitive-only") { Description = "Only points with a negative imaginary part." };
    private readonly Dictionary<string, Option<string>> _corrections = ReadCorrection.All.ToDictionary(
        each => each.Name, each => Text($"--{each.Name}", each.HelpName, each.Description));

    /// <param name="selects">Whether the command can work on a part of the file.</param>
    public SpectrumInput(Command command, bool selects = true)
    {
        command.Add(_file);
        Option[] selection = selects ? [_spectrum, _from, _to, _capacitive] : [];
        Option[] options = [.. selection, .. _corrections.Values];
        Array.ForEach(options, command.Add);
    }

    public string PathIn(ParseResult call) => call.GetRequiredValue(_file);

    public SpectrumFile ReadFile(ParseResult call)
    {
        var given = _corrections.Where(each => call.GetValue(each.Value) is not null)
            .ToDictionary(each => each.Key, each => call.GetValue(each.Value)!);
        try
        {
            return SpectrumFile.Read(PathIn(call), ReadCorrection.ToOptions(given));
        }
        catch (InvalidDataException failure)
        {
            throw new InvalidDataException($"{failure.Message} Add --help for the options that correct a reading.", failure);
        }
    }

    /// <summary>Reads the file, prints its warnings, and applies the selection.</summary>
    public (SpectrumFile File, IReadOnlyList<NumberedSpectrum> Selected) Read(ParseResult call)
    {
        var fromHz = call.GetValue(_from) is { } from ? Quantity.Parse(from, "Hz") : 0;
        var toHz = call.GetValue(_to) is { } to ? Quantity.Parse(to, "Hz") : double.PositiveInfinity;
        var (only, capacitive) = (call.GetValue(_spectrum), call.GetValue(_capacitive));
        bool Keep(double hertz, Complex ohms) => hertz >= fromHz && hertz <= toHz && (!capacitive || ohms.Imaginary < 0);

        var file = ReadFile(call);
        foreach (var warning in file.Warnings)
        {
            Terminal.Warn(warning);
        }

        if (only < 1 || only > file.Spectra.Count)
        {
            throw new InvalidRequestException($"There is no spectrum {only}: choose from 1 to {file.Spectra.Count}.");
        }

        var chosen = file.Spectra.Select((spectrum, i) => new NumberedSpectrum(i + 1, spectrum))
            .Where(each => only is null || each.Number == only).ToList();
        var withPoints = chosen.FindAll(
            each => each.Spectrum.FrequenciesHz.Zip(each.Spectrum.ImpedancesOhms, Keep).Contains(true));
        if (withPoints.Count > 0 && withPoints.Count < chosen.Count)
        {
            Terminal.Warn($"{chosen.Count - withPoints.Count} of the spectra have no selected point and were left out.");
            chosen = withPoints;
        }

        return (file, chosen.ConvertAll(each => each with { Spectrum = each.Spectrum.Where(Keep) }));
    }

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };
}
