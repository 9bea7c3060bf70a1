using System.CommandLine;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Spectra;

internal static class SpectrumCommand
{
    public static Command Create() =>
        new("spectrum", "Reads, imports, fits, checks and converts impedance spectra from instruments' files.")
    {
        CreateRead(),
        SpectrumImportCommand.Create(),
        SpectrumFitCommand.Create(),
        SpectrumCheckCommand.Create(),
        SpectrumExportCommand.Create(),
    };

    private static Command CreateRead()
    {
        var command = new Command("read", "Shows how a file is understood, and its spectra.");
        var input = new SpectrumInput(command);
        command.SetAction(call =>
        {
            var (file, spectra) = input.Read(call);
            var json = new
            {
                Spectra = spectra.Select(each => new
                {
                    each.Number,
                    each.Spectrum.Label,
                    FrequencyHz = each.Spectrum.FrequenciesHz,
                    ReOhm = each.Spectrum.ImpedancesOhms.Select(ohms => ohms.Real),
                    ImOhm = each.Spectrum.ImpedancesOhms.Select(ohms => ohms.Imaginary),
                }),
                file.Interpretation,
                file.Warnings,
            };
            call.Print(json, () => string.Join('\n',
                [.. file.Interpretation.Describe(), "", .. spectra is [var only] ? Points(only) : Overview(spectra)]));
        });
        return command;
    }

    private static IEnumerable<string> Points(NumberedSpectrum numbered) =>
    [
        numbered.Title,
        $"{"Frequency",14}{"Real",14}{"Imaginary",14}",
        .. numbered.Spectrum.FrequenciesHz.Zip(numbered.Spectrum.ImpedancesOhms, (hertz, ohms) =>
            $"{Quantity.Format(hertz, "Hz", 6),14}{Quantity.Format(ohms.Real, "Ω", 6),14}"
            + $"{Quantity.Format(ohms.Imaginary, "Ω", 6),14}"),
    ];

    private static IEnumerable<string> Overview(IReadOnlyList<NumberedSpectrum> spectra) =>
        [.. spectra.Select(each => each.Title), "", "Add --spectrum N to see one spectrum's points, or --json for all of them."];
}
