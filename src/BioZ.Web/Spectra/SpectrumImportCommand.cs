using System.CommandLine;
using BioZ.Exchange.Spectra;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Spectra;

internal static class SpectrumImportCommand
{
    public static Command Create()
    {
        var command = new Command("import", "Stores all of a file's spectra as a session.")
        {
            NoteOptions.Subject, NoteOptions.Note, DataOption.Option,
        };
        var input = new SpectrumInput(command, selects: false);
        command.SetAction(async (call, _) =>
        {
            var (notes, file) = (call.Notes(), input.ReadFile(call));
            using var folder = call.OpenDataFolder();
            await using var audit = new AuditLog(folder, TimeProvider.System);
            var imported = new SpectrumLibrary(new SessionStore(folder, audit), audit, TimeProvider.System)
                .Import(Actor.CommandLine, input.PathIn(call), file, notes);
            imported.Warnings.ToList().ForEach(Terminal.Warn);
            call.Print(imported, () => string.Join('\n', [.. file.Interpretation.Describe(), "", imported.Sentence()]));
        });
        return command;
    }
}
