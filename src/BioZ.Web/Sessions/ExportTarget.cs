using BioZ.Exchange.Exports;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Sessions;

/// <summary>A file that a command exports to. It appears whole, with the files that belong beside it, or not at all.</summary>
internal sealed record ExportTarget(string FullPath, ExportFormat Format)
{
    public static ExportTarget Check(string path)
    {
        var format = ExportFormat.Of(path);
        var target = new ExportTarget(Path.GetFullPath(path), format);
        return Directory.Exists(target.FullPath) ? throw new InvalidRequestException($"{path} is a folder. Name a file.")
            : Directory.Exists(Path.GetDirectoryName(target.FullPath)) ? target
            : throw new InvalidRequestException($"The folder for {path} does not exist. Create it first.");
    }

    /// <summary>For the session that a command has just measured. A Ctrl+C that ended the measuring spares its export.</summary>
    /// <remarks>An empty session gets only a warning, since the command has yet to say why it is empty.</remarks>
    public async Task WriteMeasuredAsync(SessionExports exports, string id, CancellationToken interrupted)
    {
        if (exports.Inspect(Actor.CommandLine, id, new ExportScope(), slice => slice.Tracks.Count > 0 ? null : Format.Lack(slice))
            is { } lack)
        {
            WarnUnwritten(lack);
            return;
        }

        var cancel = interrupted.IsCancellationRequested ? CancellationToken.None : interrupted;
        await WriteAsync(Actor.CommandLine, exports, id, new ExportScope(), cancel);
    }

    /// <summary>Gives the files written.</summary>
    public async Task<IReadOnlyList<string>> WriteAsync(
        Actor actor, SessionExports exports, string id, ExportScope scope, CancellationToken cancel)
    {
        var files = exports.Inspect(actor, id, scope, FilesOf);
        if (Format == ExportFormat.Csv && exports.Inspect(actor, id, scope, SessionCsv.SpreadsheetWarning) is { } warning)
        {
            Terminal.Warn(warning);
        }

        var partial = $".{Environment.ProcessId}.partial";
        try
        {
            foreach (var file in files)
            {
                await using var stream = File.Create(file.FullPath + partial, 1 << 16);
                var progress = Terminal.Percentage($"Writing {Path.GetFileName(file.FullPath)}");
                await exports.WriteAsync(actor, new ExportRequest(id, file.Format, scope), stream, progress, cancel);
            }

            cancel.ThrowIfCancellationRequested();
            files.ForEach(file => File.Move(file.FullPath + partial, file.FullPath, overwrite: true));
            return files.ConvertAll(file => file.FullPath);
        }
        finally
        {
            Terminal.Progress("");
            files.Select(file => file.FullPath + partial).Where(File.Exists).ToList().ForEach(File.Delete);
        }
    }

    private void WarnUnwritten(string lack) => Terminal.Warn($"{lack} {Path.GetFileName(FullPath)} was not written.");

    private List<ExportTarget> FilesOf(SessionSlice slice)
    {
        // A session of signals alone still gives the files beside the one that was named.
        if (Format == ExportFormat.Csv && ExportFormat.SignalsCsv.HasContent(slice) && Format.Lack(slice) is { } lack)
        {
            WarnUnwritten(lack);
            return [.. Beside(slice)];
        }

        Format.RequireContent(slice);
        return [this, .. Beside(slice)];
    }

    /// <summary>A CSV holds one table, so the others go into files beside it.</summary>
    private IEnumerable<ExportTarget> Beside(SessionSlice slice) => new[]
        {
            ExportFormat.SignalsCsv.HasContent(slice) ? ExportFormat.SignalsCsv : null,
            slice.Scope.Cole ? ExportFormat.ColeCsv : null,
            slice.Events.Any(each => each is { Kind: SessionEventKind.Mark or SessionEventKind.Gap } or { Ending: not null })
                ? ExportFormat.EventsCsv
                : null,
        }
        .OfType<ExportFormat>().Where(_ => Format == ExportFormat.Csv)
        .Select(format => new ExportTarget(Path.ChangeExtension(FullPath, format.Ending), format));
}
