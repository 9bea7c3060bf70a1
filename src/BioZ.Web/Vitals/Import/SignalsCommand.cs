using System.CommandLine;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Web.Analyses;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Vitals.Import;

/// <summary><c>bioz signals</c>.</summary>
internal static class SignalsCommand
{
    public static Command Create()
    {
        var import = new RecordingCommand(
            "import", "Stores a recording as a session.", NoteOptions.Subject, NoteOptions.Note, DataOption.Option);
        import.SetAction(async (call, cancel) =>
        {
            var (notes, file) = (call.Notes(), import.Read(call));
            using var folder = call.OpenDataFolder();
            await using var audit = new AuditLog(folder, TimeProvider.System);

            // Ctrl+C is only listened for once this action has first yielded.
            var imported = await Task.Run(
                () => SignalImport.Store(
                    Actor.CommandLine, new SessionStore(folder, audit), import.PathIn(call), file, notes, DateTime.UtcNow,
                    Terminal.Percentage("Storing"), cancel),
                cancel);
            imported.Warnings.Except(file.Warnings).ToList().ForEach(Terminal.Warn);
            call.Print(imported, () => Show.Lines(imported.Signals.Select(Row)) + $"\n\n{imported.Sentence()}");
        });
        return new Command("signals", "Brings in recordings made elsewhere.") { import };
    }

    private static (string, string?) Row(ImportedSignal signal) =>
        (signal.Name,
            $"{Quantity.Format(signal.RateHz, "Hz")}  {signal.Unit}{(signal.Gaps > 0 ? $"  gaps: {signal.Gaps}" : "")}");
}
