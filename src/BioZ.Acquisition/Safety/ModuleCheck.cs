using BioZ.Impedance;
using BioZ.Instruments.FirmwareCheck;
using BioZ.Lxi;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Acquisition.Safety;

/// <summary>Tests a module's firmware against the protocol. Current flows only into its fixture.</summary>
internal sealed class ModuleCheck(DataFolder folder, AuditLog audit)
{
    private const string Stopped = "Cut short: STOP was given.";

    private static readonly Clause[] Clauses =
        [.. IdentityClauses.All, .. SettingClauses.All, .. OutputClauses.All, .. StreamClauses.All, .. LimitClauses.All];

    /// <exception cref="SafetyRefusalException">The module or the data folder is in use, or STOP was given.</exception>
    /// <exception cref="IOException">Nothing answers at that address.</exception>
    public async Task<CheckReport> RunAsync(
        Actor actor, DeviceAddress address, Action<ClauseResult>? told, CancellationToken cancel)
    {
        actor.Require(Roles.Operator, "check a module");
        try
        {
            using var folderLock = new ExcitationLock(folder);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            await using var watch = new Timer(_ => CancelIfStopped(folderLock, stop), null, 0, 25);
            using var probe = new Probe(address, stop.Token);
            var report = await RunAsync(actor, probe, folderLock, told);
            audit.Append(Entry(actor, probe.Identity, "module.checked", $"Checked {address}: {report.Summary}", report));
            return report;
        }
        catch (Exception failure)
        {
            var isStop = failure is OperationCanceledException && !cancel.IsCancellationRequested;
            var summary = $"Could not check {address}. {(isStop ? Stopped : failure.Message)}";
            audit.AppendSoon(Entry(actor, null, "run.refuse", summary, null));
            if (isStop)
            {
                throw new SafetyRefusalException(Stopped);
            }

            throw;
        }
    }

    private static void CancelIfStopped(ExcitationLock folderLock, CancellationTokenSource stop)
    {
        if (folderLock.IsStopRequested)
        {
            _ = stop.CancelAsync();
        }
    }

    private static AuditEvent Entry(Actor actor, DeviceIdentity? module, string action, string summary, object? details) =>
        new(actor, action, summary) { Subject = module?.SerialNumber ?? "", Details = details };

    private static async Task<ClauseResult> TryAsync(Clause clause, Probe probe)
    {
        try
        {
            await clause.CheckAsync(probe);
            return new ClauseResult(clause.Name, clause.Rule, Verdict.Pass, null);
        }
        catch (Exception failure) when (failure is IOException or TimeoutException)
        {
            return new ClauseResult(clause.Name, clause.Rule, Verdict.Fail, failure.Message);
        }
    }

    /// <summary>A scan is off between its steps, so one look is not enough.</summary>
    private static async Task RequireIdleAsync(Probe probe)
    {
        const string Query = ":OUTP?;:SYST:SETT?";
        var before = await probe.Main.AskAsync(Query);
        await Task.Delay(250, probe.Cancel);
        var isClaimed = probe.Description.Has("claim") && (await probe.Main.AskAsync(":SYST:CLA?")).Trim('"') != "";
        if (isClaimed || !before.StartsWith("0;", StringComparison.Ordinal) || await probe.Main.AskAsync(Query) != before)
        {
            throw new SafetyRefusalException($"Refused: another program is using {probe.Address}. End its measurement first.");
        }
    }

    private static async Task<string?> RestAsync(Probe probe)
    {
        try
        {
            await probe.RestAsync();
            return null;
        }
        catch (Exception failure) when (failure is IOException or TimeoutException)
        {
            return $"{probe.Address} did not confirm that it is off and reset: cut its power. {failure.Message}";
        }
    }

    private async Task<CheckReport> RunAsync(Actor actor, Probe probe, ExcitationLock folderLock, Action<ClauseResult>? told)
    {
        List<ClauseResult> results = [];
        string? problem = null, skipping = null;
        async Task TakeAsync(Clause clause)
        {
            var reason = skipping
                ?? (clause.Feature is { } feature && !probe.Description.Has(feature) ? $"It has no feature '{feature}'." : null);
            results.Add(reason is null ? await TryAsync(clause, probe) : new(clause.Name, clause.Rule, Verdict.Skipped, reason));
            told?.Invoke(results[^1]);
        }

        // Nothing there at all is an error of its own, not a failed clause.
        await probe.Main.AskAsync("*IDN?");
        foreach (var clause in IdentityClauses.Opening)
        {
            await TakeAsync(clause);
            skipping ??= results[^1].Verdict == Verdict.Fail ? "It is not known to be a module." : null;
        }

        if (skipping is null)
        {
            await BeginAsync(actor, probe, folderLock);
        }

        foreach (var clause in Clauses)
        {
            var taking = TakeAsync(clause);
            await taking.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            problem ??= skipping is null ? await RestAsync(probe) : null;

            // That the module may still be on matters more than whatever ended the clause.
            await (problem is null ? taking : Task.CompletedTask);
            skipping ??= problem is null ? null : "It could not be switched off.";
            if (skipping is null && await probe.Main.AskAsync(":OUTP:PROT:TRIP?") == "STOP")
            {
                throw new SafetyRefusalException(Stopped);
            }
        }

        return new CheckReport(probe.Address.ToString(), probe.Identity, results, problem);
    }

    private async Task BeginAsync(Actor actor, Probe probe, ExcitationLock folderLock)
    {
        await RequireIdleAsync(probe);
        var current = probe.Description.Has("fixture") ? $"with {probe.Tone} on its fixture" : "with its output off";
        try
        {
            audit.Append(Entry(actor, probe.Identity, "module.check", $"Began to check {probe.Address}, {current}.", probe.Tone));
        }
        catch (IOException failure)
        {
            throw new SafetyRefusalException($"Refused: no current flows without a stored audit entry. {failure.Message}");
        }

        folderLock.Publish([probe.Address]);
        await probe.RestAsync();
        await probe.Main.SendAsync(":OUTP:PROT:CLE");
    }
}
