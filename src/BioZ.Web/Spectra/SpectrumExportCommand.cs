using System.CommandLine;
using BioZ.Formats.Spectra;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Spectra;

internal static class SpectrumExportCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--out")
        {
            Description = "A .csv file for impedance.py or a .z file for ZView. Several spectra go into numbered files.",
            HelpName = "FILE",
            Required = true,
        };
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace files that exist." };
        var command = new Command("export", "Writes spectra for impedance.py or ZView.") { output, overwrite };
        var input = new SpectrumInput(command);
        command.SetAction(call =>
        {
            var path = call.GetRequiredValue(output);
            var format = SpectrumExport.FormatOf(path);
            var (file, spectra) = input.Read(call);
            var (stem, ending) = (Path.ChangeExtension(path, null), Path.GetExtension(path));
            var digits = $"{file.Spectra.Count}".Length;
            var paths = spectra.Count == 1
                ? [path]
                : spectra.Select(each => $"{stem}-{$"{each.Number}".PadLeft(digits, '0')}{ending}").ToList();
            if (!call.GetValue(overwrite) && paths.Find(Path.Exists) is { } taken)
            {
                throw new InvalidRequestException($"'{taken}' exists: choose another name, or add --overwrite.");
            }

            if (Path.GetDirectoryName(Path.GetFullPath(path)) is var folder && !Directory.Exists(folder))
            {
                throw new InvalidRequestException($"There is no folder '{folder}': create it, or choose another.");
            }

            foreach (var (target, each) in paths.Zip(spectra))
            {
                File.WriteAllBytes(target, SpectrumExport.ToBytes(each.Spectrum, format));
            }

            call.Print(new { Files = paths, file.Warnings }, () => paths.Count == 1
                ? $"Wrote {path}."
                : $"Wrote {paths.Count} files, {paths[0]} to {paths[^1]}.");
        });
        return command;
    }
}
