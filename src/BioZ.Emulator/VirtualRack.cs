using BioZ.Emulator.Analog;
using BioZ.Emulator.Loads;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Network;

namespace BioZ.Emulator;

/// <summary>Virtual modules side by side on one network, and on one body unless they have separate samples.</summary>
public sealed class VirtualRack : IAsyncDisposable
{
    private readonly List<VirtualModule> _modules = [];
    private readonly Body _body = new();

    private VirtualRack()
    {
    }

    public IReadOnlyList<VirtualModule> Modules => _modules;

    /// <summary>The module that the others follow, unless there is none yet or the grandmaster is an outside clock.</summary>
    public VirtualModule? Grandmaster => _modules.Find(module => module.Clock.State == ClockState.Master);

    /// <summary>Starts the modules. They answer at once, but their clocks step while they lock: see <see cref="WaitForClocksAsync"/>.</summary>
    /// <exception cref="FormatException">There is no such interface.</exception>
    /// <exception cref="IOException">A port is not to be had.</exception>
    public static async Task<VirtualRack> StartAsync(VirtualRackOptions options, CancellationToken cancel = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Count, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Count, VirtualRackOptions.MaxCount);
        cancel.ThrowIfCancellationRequested();
        var local = LocalInterface.Named(options.Interface)[0];
        var rack = new VirtualRack();
        try
        {
            foreach (var site in rack.LayOut(options, options.FirstSerial ?? 1))
            {
                rack._modules.Add(new VirtualModule(site, new RackSlot(local, 0, 0), options.Seed));
            }

            return rack;
        }
        catch
        {
            await rack.DisposeAsync();
            throw;
        }
    }

    /// <summary>Completes when every module that takes part in PTP is locked to one and the same grandmaster.</summary>
    public async Task WaitForClocksAsync(CancellationToken cancel = default)
    {
        while (_modules.Select(module => module.Clock).Where(clock => clock.State != ClockState.Free).ToList() is var clocks
            && !clocks.TrueForAll(clock => clock.IsLocked && clock.Grandmaster == clocks[0].Grandmaster))
        {
            await Task.Delay(20, cancel);
        }
    }

    /// <summary>Changes the magnitude of every module's load by a fraction, starting at one true instant: now.</summary>
    /// <returns>That instant, as <see cref="MachineTime"/>.</returns>
    public long PlayEvent(double fraction, TimeSpan duration) => _body.Play(fraction, duration);

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_modules.Select(module => module.PowerOffAsync()));
    }

    private List<Site> LayOut(VirtualRackOptions options, int firstSerial)
    {
        List<Site> sites = [.. Enumerable.Range(0, options.Count).Select(position => new Site(
            firstSerial + position, position, ModuleModels.M1,
            options.Load?.Invoke(position) ?? VirtualLoad.Tissue(position, options.Seed), _body))];
        foreach (var site in options.SeparateSamples ? [] : sites)
        {
            site.Neighbours = sites.FindAll(other => other != site && Math.Abs(other.Position - site.Position) <= Body.Reach);
        }

        return sites;
    }
}
