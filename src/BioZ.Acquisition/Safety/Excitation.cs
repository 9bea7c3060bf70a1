using System.Collections.Immutable;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Streams;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Safety;

/// <summary>The one way to switch current on. It lasts for one run or calibration, and once ended it is ended for good.</summary>
internal sealed class Excitation(ModuleDirectory directory, AuditLog audit, ExcitationLock folderLock) : IAsyncDisposable
{
    // Held while switching on and while ending, so that no ON can follow the final OFF on any connection.
    private readonly Lock _gate = new();
    private readonly CancellationTokenSource _ended = new();
    private readonly TaskCompletionSource _released = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Dictionary<(ModuleLink Link, double FrequencyHz), double> _auditedA = [];
    private Task _auditing = Task.CompletedTask;

    /// <summary>Raised when a module drops out, after it has been told to switch off.</summary>
    public event Action<ModuleDrive>? Dropped;

    public ImmutableList<ModuleDrive> Drives { get; private set; } = [];
    public CancellationToken Ended => _ended.Token;

    /// <summary>Why it ended and who ended it; null until then.</summary>
    public Ending? Ending { get; private set; }

    public string? EndReason => Ending?.Reason;

    /// <summary>A device failed, as opposed to a person or a safety rule ending it.</summary>
    public bool EndedByFault => Ending?.Cause is EndCause.Fault or EndCause.Watchdog or EndCause.Dropout or EndCause.HostStalled;

    /// <summary>Completes when another excitation can begin.</summary>
    public Task Released => _released.Task;

    public ExcitationLock FolderLock => folderLock;
    public HostExclusion OtherHosts { get; } = new(directory);
    public StallWatch Stalls { get; } = new(TimeProvider.System);

    /// <summary>The modules that sweep or scan, and the worst step's share. They must not show as off between steps.</summary>
    public (IReadOnlyList<ModuleLink> Links, double ShareOfLimit) Stepping { get; set; } = ([], 0);

    /// <inheritdoc cref="CurrentBudget.Require"/>
    public double RequireWithinLimit(IReadOnlyList<(ModuleLink Link, IReadOnlyList<Tone> Tones)> planned) =>
        CurrentBudget.Require(directory, planned);

    /// <summary>
    /// Claims the modules, and stores the audit entry that names these tones. Only they, or less of them, can then go on.
    /// </summary>
    public async Task AuditAsync(AuditEvent entry, IEnumerable<(ModuleLink Link, Tone Tone)> tones)
    {
        ThrowIfEnded();
        await OtherHosts.ClaimAllAsync().WaitAsync(Ended);
        try
        {
            _auditing = Task.Run(() => audit.Append(entry));
            await _auditing.WaitAsync(Ended);
        }
        catch (IOException failure)
        {
            throw new SafetyRefusalException($"Refused: no current flows without a stored audit entry. {failure.Message}");
        }

        lock (_gate)
        {
            foreach (var (link, tone) in tones)
            {
                var key = (link, tone.FrequencyHz);
                _auditedA[key] = Math.Max(tone.CurrentA, _auditedA.GetValueOrDefault(key));
            }
        }
    }

    /// <summary>Takes a module into the excitation and starts its samples.</summary>
    public ModuleDrive Attach(ModuleLink link, PacketHandler handler)
    {
        ModuleDrive drive;
        lock (_gate)
        {
            ThrowIfEnded();
            drive = new ModuleDrive(link, handler);

            // Its earlier drives are closed, and would pile up with their buffers over a long run.
            Drives = Drives.RemoveAll(earlier => earlier.Link == link && earlier.Fault is not null).Add(drive);
        }

        folderLock.Publish(Drives.Select(each => each.Link.Address));
        return drive;
    }

    /// <summary>Switches these modules off, gives them new settings, reads those back, and switches them on.</summary>
    /// <remarks>All are seen to be off before any goes on, so old and new tones never flow together.</remarks>
    /// <param name="arm">Told each module's settings counter just before it goes on.</param>
    public async Task EnergiseAsync(
        IReadOnlyList<(ModuleDrive Drive, ModuleSettings Settings)> changes, Action<ModuleDrive, uint> arm)
    {
        RequireWithinLimit([.. changes.Select(change => (change.Drive.Link, change.Settings.Tones))]);
        await Task.WhenAll(changes.Select(change => SwitchOffAsync(change.Drive)));
        var own = Drives.ConvertAll(drive => drive.Link);
        var counters = await OtherHosts.WhileWatchingAsync(
            own, isStart: changes.Any(change => !change.Drive.IsPrepared),
            () => Task.WhenAll(changes.Select(change => PrepareAsync(change.Drive, change.Settings)))).WaitAsync(Ended);
        foreach (var ((drive, settings), counter) in changes.Zip(counters))
        {
            arm(drive, counter);
            SwitchOn(drive, settings.Tones, counter);
        }

        var driving = changes.Where(change => change.Settings.Tones.Count > 0);
        await Task.WhenAll(driving.Select(change => ConfirmOnAsync(change.Drive)));
        OtherHosts.LookAgain(own);
    }

    public async Task SwitchOffAsync(ModuleDrive drive)
    {
        ThrowIfEnded();
        if (drive.Link.Output != OutputState.Off)
        {
            drive.SwitchOff();
            await drive.Link.RefreshAsync().WaitAsync(Ended);
        }

        if (drive.Link.Output != OutputState.Off)
        {
            throw new IOException($"{drive.Link.Title} did not confirm that it is off. {drive.Link.Problem}");
        }
    }

    /// <summary>Switches a module off and lets it go, back on its electrodes.</summary>
    public async Task ReleaseAsync(ModuleDrive drive)
    {
        await SwitchOffAsync(drive);
        Drop(drive, "It was released.");
        await drive.Stream.DisposeAsync();
        await ModuleSetup.ExecuteAsync(drive.Link, "*RST", "a reset", Ended);
    }

    /// <summary>Takes one module out, and leaves the others running. False if it was out already.</summary>
    public bool Drop(ModuleDrive drive, string cause)
    {
        lock (_gate)
        {
            if (drive.Fault is not null || EndReason is not null)
            {
                return false;
            }

            drive.Fault = cause;
            drive.SwitchOff();
            return true;
        }
    }

    public void AnnounceDrop(ModuleDrive drive) => Dropped?.Invoke(drive);

    /// <summary>Switches every output off and returns without waiting for anything. False if it had ended already.</summary>
    public bool End(Ending ending)
    {
        lock (_gate)
        {
            if (EndReason is not null)
            {
                return false;
            }

            Ending = ending;
            Drives.FindAll(drive => drive.Fault is null).ForEach(drive => drive.SwitchOff());
        }

        // Not Cancel: that would run the waiters' continuations on the thread that is stopping the other modules.
        _ = _ended.CancelAsync();
        return true;
    }

    public async ValueTask DisposeAsync()
    {
        End(Ending.BySystem(EndCause.Fault, "It was given up before it had finished."));
        var closings = Drives.Select(drive => drive.Stream.DisposeAsync().AsTask());
        var confirmations = Drives.Where(drive => drive.Link.IsReachable).Select(drive => drive.Link.RefreshAsync());
        await Task.WhenAll(closings.Concat(confirmations).Append(OtherHosts.ReleaseAsync()));

        // An entry whose wait was cut short by the end must not be written after the log has closed.
        await _auditing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        folderLock.Dispose();
        _released.TrySetResult();
    }

    private void ThrowIfEnded()
    {
        if (EndReason is not null)
        {
            throw new OperationCanceledException(EndReason);
        }
    }

    private async Task<uint> PrepareAsync(ModuleDrive drive, ModuleSettings settings)
    {
        ThrowIfEnded();
        if (!drive.IsPrepared)
        {
            drive.IsPrepared = true;
            await ModuleSetup.ExecuteAsync(drive.Link, "*RST;:OUTP:PROT:CLE", "a reset", Ended);
        }

        return await ModuleSetup.WriteAsync(drive.Link, settings, Ended);
    }

    private void SwitchOn(ModuleDrive drive, IReadOnlyList<Tone> tones, uint settingsCounter)
    {
        lock (_gate)
        {
            ThrowIfEnded();

            // The supervisor may not have seen it yet: a restart between two steps leaves no trip behind.
            if ((drive.Fault ?? drive.Symptom()) is { } fault)
            {
                throw new IOException($"{drive.Link.Title} dropped out. {fault}");
            }

            if (!tones.All(tone => IsAudited(drive.Link, tone)))
            {
                throw new SafetyRefusalException($"Refused: no audit entry names the tones for {drive.Link.Title}.");
            }

            if (tones.Count > 0)
            {
                // The check that counts: on what flows at this instant, whatever was checked before.
                RequireWithinLimit([(drive.Link, tones)]);
                drive.Link.SwitchOn(tones, settingsCounter);
                drive.ExpectOn(settingsCounter);
            }
        }
    }

    private bool IsAudited(ModuleLink link, Tone tone) =>
        _auditedA.TryGetValue((link, tone.FrequencyHz), out var auditedA) && tone.CurrentA <= auditedA;

    private async Task ConfirmOnAsync(ModuleDrive drive)
    {
        var reply = await drive.Link.QueryAsync(":OUTP?;:SYST:ERR?", Ended);
        ThrowIfEnded();
        if (!reply.StartsWith("1;0,", StringComparison.Ordinal) && !reply.StartsWith("1;+0,", StringComparison.Ordinal))
        {
            var error = reply[(reply.IndexOf(';', StringComparison.Ordinal) + 1)..];
            throw new IOException($"{drive.Link.Title} did not switch on: {error[..Math.Min(error.Length, 200)]}.");
        }
    }
}
