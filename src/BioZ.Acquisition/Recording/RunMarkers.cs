using System.Text;
using BioZ.Acquisition.Safety;
using BioZ.Instruments;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Recording;

/// <summary>
/// Locked files that stand for runs and calibrations while they go on. The system frees the lock when its process dies,
/// so a file that still has its text and is not locked shows a run that never ended in good order.
/// </summary>
internal sealed class RunMarkers(DataFolder folder, AuditLog audit, AlarmBoard alarms, TimeProvider time)
{
    private const string FolderName = "running";
    private const string WatchdogAdvice =
        "Each module's watchdog switches its current off within a second. Check that the status bar shows the current off.";
    private const string MeterAdvice = "A bench meter has no watchdog, so its signal may still be on. Press STOP.";

    /// <param name="subject">What audit entries about the run are filed under.</param>
    /// <param name="kind">Completes "during ...", such as "a run".</param>
    /// <exception cref="IOException">The data folder cannot be written.</exception>
    public IDisposable Hold(string subject, Actor actor, string kind, bool hasWatchdog = true)
    {
        ReportCrashes();
        var started = FormattableString.Invariant($"{time.GetUtcNow():yyyy-MM-dd HH:mm:ss} UTC");
        var text = $"BioZ ended unexpectedly during {kind} that {actor.Name} started at {started}. "
            + $"{(hasWatchdog ? WatchdogAdvice : MeterAdvice)} Any recording is kept as an interrupted session.";
        var markers = Directory.CreateDirectory(folder.PathOf(FolderName)).FullName;
        var file = new FileStream(
            Path.Combine(markers, subject), FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        try
        {
            file.Write(Encoding.UTF8.GetBytes(text));
            file.Flush(flushToDisk: true);
            return new Marker(file);
        }
        catch
        {
            Remove(file);
            throw;
        }
    }

    /// <summary>Logs, with an alarm, the end of every run on this data folder whose process has died.</summary>
    public void ReportCrashes()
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

    private sealed class Marker(FileStream file) : IDisposable
    {
        public void Dispose() => Remove(file);
    }
}
