using System.Net;
using BioZ.Lxi.Network;
using BioZ.Lxi.Serving;

namespace BioZ.Lxi.Discovery;

/// <summary>Watches LXI devices arrive and leave, by mDNS and VXI-11 broadcast. It sends no command to any of them.</summary>
public sealed class DeviceBrowser
{
    private const int LookEveryMs = 100;

    private readonly List<LocalInterface> _interfaces;
    private readonly int _mdnsPort;
    private volatile IReadOnlyList<DiscoveredDevice> _devices = [];
    private List<DiscoveredDevice> _sightings = [];

    /// <param name="interfaceNames">None means loopback alone.</param>
    /// <exception cref="FormatException">There is no such interface.</exception>
    public DeviceBrowser(IEnumerable<string> interfaceNames, int mdnsPort) =>
        (_interfaces, _mdnsPort) = ([.. interfaceNames.Distinct().DefaultIfEmpty().SelectMany(LocalInterface.Named)], mdnsPort);

    /// <summary>Raised after <see cref="Devices"/> has changed, on the browser's own task.</summary>
    public event Action? Changed;

    /// <summary>A snapshot, one row per device.</summary>
    public IReadOnlyList<DiscoveredDevice> Devices => _devices;

    /// <summary>How often all devices are called on. One that misses three calls in a row has left.</summary>
    public TimeSpan PollInterval { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>Browses for a while and gives what it found.</summary>
    public async Task<IReadOnlyList<DiscoveredDevice>> ScanAsync(TimeSpan duration, CancellationToken cancel = default)
    {
        using var time = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        await BrowseAsync(() => time.CancelAfter(duration), time.Token);
        cancel.ThrowIfCancellationRequested();
        return Devices;
    }

    /// <summary>Browses until cancelled, and then completes normally.</summary>
    /// <exception cref="IOException">A port is not to be had.</exception>
    public Task RunAsync(CancellationToken cancel) => BrowseAsync(() => { }, cancel);

    private async Task BrowseAsync(Action started, CancellationToken cancel)
    {
        List<IDeviceSource> sources = [];
        List<Task> listening = [];
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        try
        {
            foreach (var source in OpenSources())
            {
                sources.Add(source);
                listening.Add(source.ListenAsync(ending.Token));
            }

            started();

            // The first calls come quickly, in case one is lost.
            for (long askAtMs = 0, waitMs = 1000; !ending.IsCancellationRequested && !listening.Exists(task => task.IsFaulted);)
            {
                if (Environment.TickCount64 >= askAtMs)
                {
                    sources.ForEach(source => source.Ask());
                    waitMs = Math.Min(waitMs, (long)PollInterval.TotalMilliseconds);
                    (askAtMs, waitMs) = (Environment.TickCount64 + waitMs, 2 * waitMs);
                }

                await Task.Delay(LookEveryMs, ending.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                Look(sources);
            }
        }
        finally
        {
            await ending.CancelAsync();
            await Task.WhenAll(listening).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            sources.ForEach(source => source.Dispose());
        }

        await Task.WhenAll(listening);
    }

    private IEnumerable<IDeviceSource> OpenSources()
    {
        var silenceMs = (long)(3.5 * PollInterval.TotalMilliseconds);
        foreach (var local in _interfaces.DistinctBy(local => local.Index))
        {
            yield return new MdnsSource(local, _mdnsPort, silenceMs);
        }

        // No instrument is on loopback, and virtual modules there have no standard ports.
        foreach (var local in _interfaces.Where(local => !local.IsLoopback).DistinctBy(local => (local.Index, local.Broadcast)))
        {
            yield return new Vxi11Source(
                local, new IPEndPoint(local.Broadcast, LxiPorts.Standard.Portmapper), LxiPorts.Standard.Web, silenceMs);
        }
    }

    private void Look(List<IDeviceSource> sources)
    {
        List<DiscoveredDevice> sightings = [.. sources.SelectMany(source => source.Look())];
        var rows = sightings.SequenceEqual(_sightings) ? _devices : DiscoveredDevice.Merge(sightings);
        _sightings = sightings;
        if (!rows.SequenceEqual(_devices))
        {
            _devices = rows;
            Changed?.Invoke();
        }
    }
}
