using System.CommandLine;
using BioZ.Analysis;
using BioZ.Analysis.Vitals;
using BioZ.Exchange.Signals;
using BioZ.Formats.Signals;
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
        var annotators = new Option<string[]>("--annotator")
        {
            Description = "Also reads the WFDB annotation file with this ending. Repeatable. The usual ones are read anyway.",
            HelpName = "NAME",
        };
        var import = new RecordingCommand(
            "import", "Stores a recording as a session.", annotators, NoteOptions.Subject, NoteOptions.Note, DataOption.Option);
        import.SetAction(async (call, cancel) =>
        {
            var (notes, read) = (call.Notes(), import.Read(call));
            var file = (call.GetValue(annotators) ?? []).Select(name => SignalFile.ReadAnnotations(import.PathIn(call), name))
                .Aggregate(read, (all, labels) => all.WithAnnotationsOf(labels));
            using var folder = call.OpenDataFolder();
            await using var audit = new AuditLog(folder, TimeProvider.System);

            // Ctrl+C is only listened for once this action has first yielded.
            var imported = await Task.Run(
                () => SignalImport.Store(
                    Actor.CommandLine, new SessionStore(folder, audit), import.PathIn(call), file, notes, DateTime.UtcNow,
                    Terminal.Percentage("Storing"), cancel),
                cancel);
            imported.Warnings.Except(read.Warnings).ToList().ForEach(Terminal.Warn);
            call.Print(imported, () => Show.Lines(imported.Signals.Select(Row)) + $"\n\n{imported.Sentence()}");
        });
        return new Command("signals", "Brings in recordings made elsewhere.") { import };
    }

    private static (string, string?) Row(ImportedSignal signal) =>
        (signal.Name,
            $"{Quantity.Format(signal.RateHz, "Hz")}  {signal.Unit}{(signal.Gaps > 0 ? $"  gaps: {signal.Gaps}" : "")}"
            + (signal.TakenAs == SignalType.Unknown ? "" : $"  taken as {signal.TakenAs.Words()}"));
}
