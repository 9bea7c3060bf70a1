using BioZ.Acquisition.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Safety;

/// <summary>Watches one excitation from a thread of its own: feeds the watchdogs, and takes out what fails.</summary>
/// <remarks>If this thread stops for any reason, the modules' watchdogs switch them off.</remarks>
internal sealed class Supervisor(
    Excitation excitation, ModuleDirectory directory, Interlock interlock, AlarmBoard alarms, BackgroundWork background)
{
    private const int TickMs = 25;
    private const int TicksPerFeed = 4;

    private string? _alarmedStall;

    public void Start() =>
        new Thread(Watch) { IsBackground = true, Name = "bioz watchdog", Priority = ThreadPriority.AboveNormal }.Start();

    private void Watch()
    {
        try
        {
            for (var tick = 0; excitation.EndReason is null; tick = (tick + 1) % TicksPerFeed)
            {
                Thread.Sleep(TickMs);
                excitation.Stalls.Beat();
                if (excitation.FolderLock.RequestedStop() is { } stop)
                {
                    interlock.Trip(excitation, stop);
                }

                CheckDrives(feedWatchdogs: tick == 0);
                CheckForIntruder();
                if (tick == 0)
                {
                    excitation.OtherHosts.ClaimNewcomers();
                }
            }
        }
        catch (Exception failure)
        {
            // No current flows unwatched, and the process lives to close the recording.
            var reason = $"The current could no longer be watched. {failure.Message}";
            interlock.Abandon(excitation, EndCause.Fault, reason);
            alarms.Raise(AlarmKind.Trip, null, reason);
        }
    }

    private void CheckDrives(bool feedWatchdogs)
    {
        List<ModuleDrive>? dropped = null;
        foreach (var drive in excitation.Drives.Where(drive => drive.Fault is null))
        {
            if (drive.Symptom() is { } symptom && excitation.Drop(drive, symptom))
            {
                (dropped ??= []).Add(drive);
            }
            else if (feedWatchdogs)
            {
                drive.FeedWatchdog();
            }
        }

        if (dropped is not null)
        {
            var stall = excitation.Stalls.Recent;
            background.Watch("asking a module why it dropped out", Task.Run(() => ExplainDropsAsync(dropped, stall)));
        }
    }

    private void CheckForIntruder()
    {
        if (!excitation.Drives.IsEmpty && directory.FindOnElsewhere() is { } intruder)
        {
            var reason = $"{intruder.Title} was switched on by another program, so the total current was unknown.";
            if (interlock.Trip(excitation, Ending.BySystem(EndCause.OtherProgram, reason)))
            {
                alarms.Raise(AlarmKind.Trip, intruder.Title, reason);
            }
        }
    }

    /// <summary>All are asked before any drop can end the run, so that a STOP to one of them counts as a STOP.</summary>
    /// <param name="stall">Says that this host has just stood still, or is null.</param>
    private async Task ExplainDropsAsync(List<ModuleDrive> dropped, string? stall)
    {
        await Task.WhenAll(dropped.Select(drive => ExplainAsync(drive, stall)));
        await Task.WhenAll(dropped.Select(async drive =>
        {
            await drive.Stream.DisposeAsync();
            excitation.AnnounceDrop(drive);
        }));
    }

    private async Task ExplainAsync(ModuleDrive drive, string? stall)
    {
        // After a stall every module's last answer is old, although the module may be answering perfectly well.
        var isAnswerStale = stall is not null && !drive.Link.IsReachable;
        await (isAnswerStale ? drive.Link.RefreshAsync() : Task.CompletedTask);
        var trip = "";
        try
        {
            trip = drive.Link.IsReachable ? (await drive.Link.QueryAsync(":OUTP:PROT:TRIP?")).Trim() : "";
        }
        catch (Exception failure) when (failure is IOException or TimeoutException)
        {
            // The symptom is then all that is known.
        }

        if (trip == "STOP")
        {
            var ending = excitation.FolderLock.RequestedStop()
                ?? Ending.BySystem(EndCause.OtherProgram, $"{drive.Link.Title} was switched off by another program.");
            (drive.Fault, drive.FaultCause) = ("It was switched off by another program.", ending.Cause);
            interlock.Trip(excitation, ending);
        }
        else if (stall is not null && (trip == "WDOG" || (isAnswerStale && trip != "")))
        {
            drive.Fault = $"{stall} The module is not at fault: its watchdog switches the current off when the host falls silent.";
            drive.FaultCause = EndCause.HostStalled;
        }
        else if (trip == "WDOG")
        {
            drive.Fault = "Its watchdog switched it off, because its samples had stopped moving through this host.";
            drive.FaultCause = EndCause.Watchdog;
        }

        var summary = $"{drive.Facts.Id} dropped out. {drive.Fault}";
        interlock.LogDrop(drive.FaultCause, summary);
        if (drive.FaultCause != EndCause.HostStalled)
        {
            alarms.Raise(AlarmKind.Trip, drive.Facts.Id, summary);
        }
        else if (Interlocked.Exchange(ref _alarmedStall, stall) != stall)
        {
            alarms.Raise(AlarmKind.Trip, null, $"{stall} The modules' watchdogs switched the current off, and it stays off. "
                + "Find out why the host was overloaded or asleep, then start again.");
        }
    }
}
