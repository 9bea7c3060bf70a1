using System.CommandLine;
using System.Numerics;
using BioZ.Formats.Spectra;
using BioZ.Formats.Tables;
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
    private readonly Option<string> _encoding = Text("--encoding", "NAME", "The text encoding, such as windows-1250.");
    private readonly Option<CellSeparator?> _separator = new("--separator") { Description = "What stands between cells." };
    private readonly Option<DecimalMark?> _decimal = new("--decimal") { Description = "The decimal mark." };
    private readonly Option<string> _sheet = Text("--sheet", "NAME", "A workbook's sheet.");
    private readonly Option<string> _frequencyUnit = Unit("frequency", SpectrumReadOptions.FrequencyUnits);
    private readonly Option<string> _impedanceUnit = Unit("impedance", SpectrumReadOptions.ImpedanceUnits);
    private readonly Option<string> _phaseUnit = Unit("phase", SpectrumReadOptions.PhaseUnits);
    private readonly Option<string> _sign = Choice(
        "--sign", "The imaginary part's or phase's sign in the file.", "normal", "negated");
    private readonly Option<string> _values = Choice("--values", "What the file's numbers are.", "impedance", "admittance");
    private readonly Dictionary<ColumnRole, Option<string>> _columns = Enum.GetValues<ColumnRole>().ToDictionary(
        role => role,
        role => Text($"--{role.ToString().ToLowerInvariant()}-column", "COLUMN", "Its heading, or its number from 1."));

    public SpectrumInput(Command command)
    {
        command.Add(_file);
        Option[] options =
        [
            _spectrum, _from, _to, _capacitive, .. _columns.Values, _frequencyUnit, _impedanceUnit, _phaseUnit, _sign, _values,
            _encoding, _separator, _decimal, _sheet,
        ];
        Array.ForEach(options, command.Add);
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

    private static Option<string> Unit(string quantity, IReadOnlyList<string> units) =>
        Text($"--{quantity}-unit", string.Join('|', units), $"The unit of {quantity} in the file.");

    private static Option<string> Choice(string name, string description, params string[] choices) =>
        new Option<string>(name) { Description = description }.AcceptOnlyFromAmong(choices);

    private SpectrumFile ReadFile(ParseResult call)
    {
        try
        {
            return SpectrumFile.Read(call.GetRequiredValue(_file), Corrections(call));
        }
        catch (InvalidDataException failure)
        {
            throw new InvalidDataException($"{failure.Message} Add --help for the options that correct a reading.", failure);
        }
    }

    private SpectrumReadOptions Corrections(ParseResult call) => new()
    {
        Table = new TableOptions
        {
            Encoding = call.GetValue(_encoding),
            Separator = call.GetValue(_separator),
            DecimalMark = call.GetValue(_decimal),
            Sheet = call.GetValue(_sheet),
        },
        Columns = _columns.Where(each => call.GetValue(each.Value) is not null)
            .ToDictionary(each => each.Key, each => call.GetValue(each.Value)!),
        FrequencyUnit = call.GetValue(_frequencyUnit),
        ImpedanceUnit = call.GetValue(_impedanceUnit),
        PhaseUnit = call.GetValue(_phaseUnit),
        Negated = call.GetValue(_sign) is { } sign ? sign == "negated" : null,
        Admittance = call.GetValue(_values) is { } values ? values == "admittance" : null,
    };
}
