using System.Collections.Immutable;
using BioZ.Acquisition.Modules;
using BioZ.Impedance.Excitation;
using BioZ.Instruments.Modules.Samples;

namespace BioZ.Instruments.Modules.Outputs;

/// <summary>The modules of one run or calibration, and the steps by which they are set up and switched on.</summary>
internal sealed class ModuleOutputs : IAsyncDisposable
{
    // Held while a module is switched on and while it is dropped, so that no ON can follow a dropped module's OFF.
    private readonly Lock _gate = new();

    public ModuleOutputs(OutputGate gate, BackgroundWork background)
    {
        Gate = gate;
        gate.Supervise(new ModuleWatch(this, background).Look);
    }

    /// <summary>Raised when a module drops out, after it has been told to switch off and its stream has closed.</summary>
    public event Action<ActiveModule>? Dropped;

    public OutputGate Gate { get; }
    public CancellationToken Ended => Gate.Ended;
    public ImmutableList<ActiveModule> Modules { get; private set; } = [];

    /// <summary>Takes a module in and starts its samples.</summary>
    public ActiveModule Attach(ModuleLink link, PacketHandler handler)
    {
        ActiveModule module;
        lock (_gate)
        {
            Gate.ThrowIfEnded();
            module = new ActiveModule(link, handler);

            // Its earlier streams are closed, and would pile up with their buffers over a long run.
            Modules = Modules.RemoveAll(earlier => earlier.Link == link && earlier.Fault is not null).Add(module);
        }

        Gate.Publish(Modules.Select(each => each.Link.Address));
        return module;
    }

    /// <summary>Switches these modules off, gives them new settings, reads those back, and switches them on.</summary>
    /// <remarks>All are seen to be off before any goes on, so old and new tones never flow together.</remarks>
    /// <param name="arm">Told each module's settings counter just before it goes on.</param>
    public async Task EnergiseAsync(
        IReadOnlyList<(ActiveModule Module, ModuleSettings Settings)> changes, Action<ActiveModule, uint> arm)
    {
        Gate.RequireWithinLimit([.. changes.Select(change => new PlannedOutput(change.Module.Link, change.Settings.Tones))]);
        await Task.WhenAll(changes.Select(change => SwitchOffAsync(change.Module)));
        var own = Modules.ConvertAll(module => module.Link);
        var counters = await Gate.OtherHosts.WhileWatchingAsync(
            own, isStart: changes.Any(change => !change.Module.IsPrepared),
            () => Task.WhenAll(changes.Select(change => PrepareAsync(change.Module, change.Settings)))).WaitAsync(Ended);
        foreach (var ((module, settings), counter) in changes.Zip(counters))
        {
            arm(module, counter);
            SwitchOn(module, settings.Tones, counter);
        }

        var driving = changes.Where(change => change.Settings.Tones.Count > 0);
        await Task.WhenAll(driving.Select(change => ConfirmOnAsync(change.Module)));
        Gate.OtherHosts.LookAgain(own);
    }

    public async Task SwitchOffAsync(ActiveModule module)
    {
        Gate.ThrowIfEnded();
        if (module.Link.Output != OutputState.Off)
        {
            module.SwitchOff();
            await module.Link.RefreshAsync().WaitAsync(Ended);
        }

        if (module.Link.Output != OutputState.Off)
        {
            throw new IOException($"{module.Link.Title} did not confirm that it is off. {module.Link.Problem}");
        }
    }

    /// <summary>Switches a module off and lets it go, back on its electrodes.</summary>
    public async Task ReleaseAsync(ActiveModule module)
    {
        await SwitchOffAsync(module);
        Drop(module, "It was released.");
        await module.Stream.DisposeAsync();
        await ModuleSetup.ExecuteAsync(module.Link, "*RST", "a reset", Ended);
    }

    /// <summary>Takes one module out, and leaves the others running. False if it was out already, or the run has ended.</summary>
    public bool Drop(ActiveModule module, string cause)
    {
        lock (_gate)
        {
            if (module.Fault is not null || Gate.Ending is not null)
            {
                return false;
            }

            module.Fault = cause;
            module.SwitchOff();
            return true;
        }
    }

    public void AnnounceDrop(ActiveModule module) => Dropped?.Invoke(module);

    /// <summary>Closes the streams. Call it once the run has ended, when no module can be attached any more.</summary>
    public async ValueTask DisposeAsync()
    {
        ImmutableList<ActiveModule> attached;
        lock (_gate)
        {
            attached = Modules;
        }

        await Task.WhenAll(attached.Select(module => module.Stream.DisposeAsync().AsTask()));
    }

    private static void RequireSound(ActiveModule module)
    {
        // The supervisor may not have seen it yet: a restart between two steps leaves no trip behind.
        if ((module.Fault ?? module.Symptom()) is { } fault)
        {
            throw new IOException($"{module.Link.Title} dropped out. {fault}");
        }
    }

    private async Task<uint> PrepareAsync(ActiveModule module, ModuleSettings settings)
    {
        Gate.ThrowIfEnded();
        if (!module.IsPrepared)
        {
            module.IsPrepared = true;
            await ModuleSetup.ExecuteAsync(module.Link, "*RST;:OUTP:PROT:CLE", "a reset", Ended);
        }

        return await ModuleSetup.WriteAsync(module.Link, settings, Ended);
    }

    private void SwitchOn(ActiveModule module, IReadOnlyList<Tone> tones, uint settingsCounter)
    {
        if (tones.Count == 0)
        {
            Gate.ThrowIfEnded();
            RequireSound(module);
            return;
        }

        Gate.SwitchOn(module.Link, tones, () =>
        {
            lock (_gate)
            {
                RequireSound(module);
                module.Link.SwitchOn(tones, settingsCounter);
                module.ExpectOn(settingsCounter);
            }
        });
    }

    private async Task ConfirmOnAsync(ActiveModule module)
    {
        var reply = await module.Link.QueryAsync(":OUTP?;:SYST:ERR?", Ended);
        Gate.ThrowIfEnded();
        if (!reply.StartsWith("1;0,", StringComparison.Ordinal) && !reply.StartsWith("1;+0,", StringComparison.Ordinal))
        {
            var error = reply[(reply.IndexOf(';', StringComparison.Ordinal) + 1)..];
            throw new IOException($"{module.Link.Title} did not switch on: {error[..Math.Min(error.Length, 200)]}.");
        }
    }
}
