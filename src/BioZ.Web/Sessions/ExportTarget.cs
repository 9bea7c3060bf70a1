using BioZ.Impedance;
using BioZ.Storage.Accounts;

namespace BioZ.Web.Sessions;

/// <summary>A file that a command exports to. It appears whole or not at all.</summary>
internal sealed record ExportTarget(string FullPath, ExportFormat Format)
{
    public static ExportTarget Check(string path) => Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))
        ? new ExportTarget(Path.GetFullPath(path), ExportFormat.Of(path))
        : throw new InvalidRequestException($"The folder for {path} does not exist. Create it first.");

    /// <summary>Gives the files written: baseband signals go into a second one beside a CSV.</summary>
    public async Task<IReadOnlyList<string>> WriteAsync(Actor actor, SessionExports exports, string id, CancellationToken cancel)
    {
        var partial = FullPath + ".partial";
        try
        {
            await using (var file = File.Create(partial))
            {
                await exports.WriteAsync(actor, id, Format, file, cancel);
            }

            File.Move(partial, FullPath, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }

        var signals = new ExportTarget(Path.ChangeExtension(FullPath, ExportFormat.SignalsCsv.Ending), ExportFormat.SignalsCsv);
        return Format == ExportFormat.Csv && exports.HasSignals(actor, id) ? [FullPath, .. await signals.WriteAsync(actor, exports, id, cancel)] : [FullPath];
    }
}
