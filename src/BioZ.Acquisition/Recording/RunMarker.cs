using System.Text;
using BioZ.Acquisition.Safety;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Recording;

/// <summary>
/// A locked file that stands for a run, calibration or sweep while it goes on. The system frees the lock when its process dies,
/// so a file that still has its text and is not locked shows a run that never ended in good order.
/// </summary>
internal sealed class RunMarker : IDisposable
{
    private const string FolderName = "running";
    private const string WatchdogAdvice =
        "Each module's watchdog switches its current off within a second. Check that the status bar shows the current off.";
    private const string MeterAdvice = "A bench meter has no watchdog, so its signal may still be on. Press STOP.";

    private readonly FileStream _file;

    private RunMarker(FileStream file) => _file = file;

    /// <param name="subject">What audit entries about the run are filed under.</param>
    /// <param name="kind">Completes "during ...", such as "a run".</param>
    /// <exception cref="IOException">The data folder cannot be written.</exception>
    public static RunMarker Hold(Laboratory lab, string subject, Actor actor, string kind, bool hasWatchdog = true)
    {
        ReportCrashes(lab.Folder, lab.Audit, lab.Alarms);
        var started = FormattableString.Invariant($"{lab.Time.GetUtcNow():yyyy-MM-dd HH:mm:ss} UTC");
        var text = $"BioZ ended unexpectedly during {kind} that {actor.Name} started at {started}. "
            + $"{(hasWatchdog ? WatchdogAdvice : MeterAdvice)} Any recording is kept as an interrupted session.";
        var folder = Directory.CreateDirectory(lab.Folder.PathOf(FolderName)).FullName;
        var file = new FileStream(
            Path.Combine(folder, subject), FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        try
        {
            file.Write(Encoding.UTF8.GetBytes(text));
            file.Flush(flushToDisk: true);
            return new RunMarker(file);
        }
        catch
        {
            Remove(file);
            throw;
        }
    }

    /// <summary>Logs, with an alarm, the end of every run on this data folder whose process has died.</summary>
    public static void ReportCrashes(DataFolder folder, AuditLog audit, AlarmBoard alarms)
    {
        // An empty file is being made or removed. Opening it could take the lock away from its owner.
        foreach (var marker in List(folder).Where(each => each.Exists && each.Length > 0))
        {
            if (TryClaim(marker) is { Length: > 0 } text)
            {
                audit.AppendSoon(new AuditEvent(Actor.System, "run.interrupted", text)
                {
                    Subject = marker.Name,
                    Details = new { cause = EndCause.Crash },
                });
                alarms.Raise(AlarmKind.Trip, null, text);
            }
        }
    }

    public void Dispose() => Remove(_file);

    private static FileInfo[] List(DataFolder folder)
    {
        try
        {
            return new DirectoryInfo(folder.PathOf(FolderName)) is { Exists: true } markers ? markers.GetFiles() : [];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The markers stay, and the next look finds them.
            return [];
        }
    }

    /// <summary>Removes a marker and gives its text. Null if its run is going on, or another process has claimed it.</summary>
    private static string? TryClaim(FileInfo marker)
    {
        try
        {
            using var file = marker.Open(FileMode.Open, FileAccess.ReadWrite, FileShare.None);
            using var reader = new StreamReader(file, leaveOpen: true);
            var text = reader.ReadToEnd();
            Remove(file);
            return text;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static void Remove(FileStream file)
    {
        try
        {
            // Emptied while it is still locked, because Windows cannot delete it until it is closed.
            using (file)
            {
                file.SetLength(0);
            }

            File.Delete(file.Name);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // An empty file that stays behind means nothing, and a failing disk must not keep a run from ending.
        }
    }
}
