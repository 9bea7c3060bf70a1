using System.Net;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using BioZ.Exchange.Exports;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Web.Sessions;

namespace BioZ.SystemTests.Exports;

/// <summary>A data folder with the known session in it, and a place to export to.</summary>
public abstract class ExportFolder : IAsyncDisposable
{
    private protected ExportFolder()
    {
        Folder = DataFolder.Open(Scratch["data"]);
        Audit = new AuditLog(Folder, TimeProvider.System);
        Store = new SessionStore(Folder, Audit);
        Exporter = new SessionExports(Store, Audit, Folder, TimeProvider.System);
        Id = KnownSession.Store(Folder, Audit);
    }

    private protected ScratchFolder Scratch { get; } = new();
    private protected DataFolder Folder { get; }
    private protected AuditLog Audit { get; }
    private protected SessionStore Store { get; }
    private protected SessionExports Exporter { get; }
    private protected string Id { get; set; }

    public async ValueTask DisposeAsync()
    {
        await Audit.DisposeAsync();
        Folder.Dispose();
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>Copies a file to beside the screenshots, if those are kept.</summary>
    private protected static string Keep(string file)
    {
        if (Environment.GetEnvironmentVariable("BIOZ_SCREENSHOTS") is { Length: > 0 } kept)
        {
            File.Copy(file, Path.Combine(Directory.CreateDirectory(kept).FullName, Path.GetFileName(file)), overwrite: true);
        }

        return file;
    }

    /// <summary>Gives the file's path.</summary>
    private protected async Task<string> ExportAsync(string name, ExportScope? scope = null)
    {
        if (name.EndsWith(".pdf", StringComparison.Ordinal))
        {
            PdfFonts.Require();
        }

        return (await ExportTarget.Check(Scratch[name]).WriteAsync(Actor.CommandLine, Exporter, Id, scope ?? new(), default))[0];
    }

    /// <summary>What the reader of a report sees, on one line.</summary>
    private protected async Task<string> TextAsync(string name, ExportScope? scope = null)
    {
        var file = Keep(await ExportAsync(name, scope));
        var text = name.EndsWith(".pdf", StringComparison.Ordinal)
            ? await OtherProgram.RunAsync("pdftotext", "-layout", file, "-")
            : WebUtility.HtmlDecode(Regex.Replace(await File.ReadAllTextAsync(file), "<[^>]*>", " "));
        return Regex.Replace(text, @"\s+", " ");
    }

    /// <summary>A dataset of an HDF5 file, as h5dump reads it.</summary>
    private protected async Task<T[]> ReadAsync<T>(string file, string dataset)
        where T : struct
    {
        await OtherProgram.RunAsync("h5dump", "-d", dataset, "-b", "LE", "-o", Scratch["dataset"], file);
        return MemoryMarshal.Cast<byte, T>(File.ReadAllBytes(Scratch["dataset"]).AsSpan()).ToArray();
    }

    /// <summary>
    /// A belt at 256 Hz whose row n lies at 3 ms + n / 256 s and holds n, and a gaze of two columns stamped at 0.105, 0.21,
    /// 0.3 and, after a gap, 1.5 s.
    /// </summary>
    private protected void UseOffsetAndStampedTracks()
    {
        var belt = new Block(KnownSession.Ecg with { Id = 1, Signal = "belt", RateHz = 256, OffsetS = 0.003 }, 500);
        belt.Append([.. Enumerable.Range(0, 500).Select(row => (float)row)], FrameQuality.None);
        var track = KnownSession.Ecg with { Signal = "gaze", Axis = TrackAxis.Stamped, RateHz = 10, Clock = new("tracker") };
        var gaze = new Block(track with { Columns = [new("x", "deg"), new("pupil", "mm")] }, 4);
        foreach (var (row, timeS) in ((double[])[0.105, 0.21, 0.3, 1.5]).Index())
        {
            gaze.AppendStamped(timeS, [10 * (row + 1), row + 1], FrameQuality.None);
        }

        Id = KnownSession.Store(Folder, Audit, KnownSession.Header(), [belt, gaze], []);
    }

    /// <summary>One spectrum of 200 points, as a file from another instrument gives.</summary>
    private protected void UseImportedSweep()
    {
        var track = KnownSession.Tones(
            9, "sweep", null, [.. Enumerable.Range(0, 200).Select(index => 1e6 / Math.Pow(1.04, index))]);
        Id = KnownSession.Store(
            Folder, Audit, KnownSession.Header() with { ImportedFrom = "leg.spec", HasNoTimeAxis = true },
            [KnownSession.Block(track with { RateHz = 1 }, 0, 1)], []);
    }
}
