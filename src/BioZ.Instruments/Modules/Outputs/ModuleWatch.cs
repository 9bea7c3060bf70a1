using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Outputs;

/// <summary>Feeds the modules' watchdogs, takes out a module that fails, and finds out why it did.</summary>
internal sealed class ModuleWatch(ModuleOutputs outputs, BackgroundWork background)
{
    private string? _alarmedStall;

    private OutputGate Gate => outputs.Gate;

    /// <summary>
    /// Called on the supervisor's thread. If that thread stops for any reason, the watchdogs switch the current off.
    /// </summary>
    public void Look(bool feedWatchdogs)
    {
        List<ActiveModule>? dropped = null;
        foreach (var module in outputs.Modules.Where(module => module.Fault is null))
        {
            if (module.Symptom() is { } symptom && outputs.Drop(module, symptom))
            {
                (dropped ??= []).Add(module);
            }
            else if (feedWatchdogs && Gate.Ending is null)
            {
                module.FeedWatchdog();
            }
        }

        if (dropped is not null)
        {
            var stall = Gate.RecentStall;
            background.Watch("asking a module why it dropped out", Task.Run(() => ExplainDropsAsync(dropped, stall)));
        }
    }

    private static async Task<string> AskTripAsync(ModuleLink link)
    {
        try
        {
            return link.IsReachable ? (await link.QueryAsync(":OUTP:PROT:TRIP?")).Trim() : "";
        }
        catch (Exception failure) when (failure is IOException or TimeoutException)
        {
            // The symptom is then all that is known.
            return "";
        }
    }

    /// <summary>All are asked before any drop can end the run, so that a STOP to one of them counts as a STOP.</summary>
    /// <param name="stall">Says that this host has just stood still, or is null.</param>
    private async Task ExplainDropsAsync(List<ActiveModule> dropped, string? stall)
    {
        await Task.WhenAll(dropped.Select(module => ExplainAsync(module, stall)));
        await Task.WhenAll(dropped.Select(async module =>
        {
            await module.Stream.DisposeAsync();
            outputs.AnnounceDrop(module);
        }));
    }

    private async Task ExplainAsync(ActiveModule module, string? stall)
    {
        // After a stall every module's last answer is old, although the module may be answering perfectly well.
        var isAnswerStale = stall is not null && !module.Link.IsReachable;
        await (isAnswerStale ? module.Link.RefreshAsync() : Task.CompletedTask);
        var trip = await AskTripAsync(module.Link);
        if (trip == "STOP")
        {
            var ending = Gate.RequestedStop()
                ?? Ending.BySystem(EndCause.OtherProgram, $"{module.Link.Title} was switched off by another program.");
            (module.Fault, module.FaultCause) = ("It was switched off by another program.", ending.Cause);
            Gate.Trip(ending);
        }
        else if (stall is not null && (trip == "WDOG" || (isAnswerStale && trip != "")))
        {
            module.Fault = $"{stall} The module is not at fault: its watchdog switches the current off when the host is silent.";
            module.FaultCause = EndCause.HostStalled;
        }
        else if (trip == "WDOG")
        {
            module.Fault = "Its watchdog switched it off, because its samples had stopped moving through this host.";
            module.FaultCause = EndCause.Watchdog;
        }

        var summary = $"{module.Facts.Id} dropped out. {module.Fault}";
        Gate.LogDrop(module.FaultCause, summary);
        if (module.FaultCause != EndCause.HostStalled)
        {
            Gate.RaiseAlarm(AlarmKind.Trip, module.Facts.Id, summary);
        }
        else if (Interlocked.Exchange(ref _alarmedStall, stall) != stall)
        {
            Gate.RaiseAlarm(AlarmKind.Trip, null, $"{stall} The modules' watchdogs switched the current off, and it stays off. "
                + "Find out why the host was overloaded or asleep, then start again.");
        }
    }
}
