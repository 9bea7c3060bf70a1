using System.Net;
using System.Net.NetworkInformation;
using BioZ.Lxi.Network;
using BioZ.Lxi.Serving;

namespace BioZ.Lxi.Discovery;

/// <summary>How devices are searched for.</summary>
/// <param name="LongestLifeMs">Of a record of multicast DNS.</param>
/// <param name="IsBrief">The search ends soon, so devices are also asked for an answer at once.</param>
internal sealed record SearchSettings(int MdnsPort, TimeSpan PollInterval, long LongestLifeMs, bool IsBrief);

/// <summary>
/// Every way of finding devices on one named interface. It follows the interface as that comes, goes and changes its address,
/// and one way that cannot be opened does not stop the others.
/// </summary>
/// <param name="name">Null for loopback.</param>
internal sealed class InterfaceSearch(string? name, SearchSettings settings) : IAsyncDisposable
{
    private readonly Dictionary<(Type Kind, LocalInterface Local), Opened> _opened = [];
    private HashSet<string> _vxi11Hosts = [];
    private bool _hadLink = true;

    /// <summary>A sentence for each thing that keeps devices from being found here.</summary>
    public IReadOnlyList<string> Problems { get; private set; } = [];

    /// <summary>Set while a port is not to be had.</summary>
    public IOException? PortFailure { get; private set; }

    /// <summary>Opens and closes sockets to match the interface as it is now.</summary>
    public async Task FollowAsync()
    {
        // Loopback does not come and go.
        if (name is null && _opened.Count > 0 && PortFailure is null)
        {
            return;
        }

        var (addresses, problem) = Examine();
        var wanted = SourcesOn(addresses).ToDictionary();
        foreach (var (key, opened) in _opened.Where(entry => !wanted.ContainsKey(entry.Key)).ToList())
        {
            _opened.Remove(key);
            await opened.DisposeAsync();
        }

        PortFailure = null;
        foreach (var (key, open) in wanted.Where(entry => !_opened.ContainsKey(entry.Key)))
        {
            try
            {
                _opened[key] = new Opened(open());
            }
            catch (IOException failure)
            {
                PortFailure ??= failure;
            }
        }

        if (problem is null && !_hadLink)
        {
            StartOver();
        }

        _hadLink = problem is null;
        Problems = [.. new[] { problem, PortFailure?.Message }.OfType<string>()];
    }

    /// <summary>Sends what is due, and gives every sighting.</summary>
    public List<DiscoveredDevice> Look()
    {
        List<DiscoveredDevice> sightings = [.. _opened.Values.SelectMany(opened => opened.Look())];

        // Queries by multicast DNS become rare, so a host that newly answers the broadcast is the sign to ask again.
        var hosts = sightings.Where(device => device.FoundBy == DiscoveryMethods.Vxi11).Select(device => device.Address.Host)
            .ToHashSet();
        if (!hosts.IsSubsetOf(_vxi11Hosts))
        {
            StartOver();
        }

        _vxi11Hosts = hosts;
        return sightings;
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var opened in _opened.Values)
        {
            await opened.DisposeAsync();
        }
    }

    private void StartOver()
    {
        foreach (var source in _opened.Values.Select(opened => opened.Source).OfType<MdnsSource>())
        {
            source.StartOver();
        }
    }

    private (IReadOnlyList<LocalInterface> Addresses, string? Problem) Examine()
    {
        try
        {
            if (name is null)
            {
                return ([LocalInterface.Loopback], null);
            }

            var adapters = NetworkInterface.GetAllNetworkInterfaces();
            var adapter = Array.Find(adapters, each => each.Name == name);
            List<LocalInterface> addresses = adapter is null ? [] : [.. LocalInterface.AddressesOf([adapter])];
            var choices = string.Join(", ", adapters.Select(each => each.Name));
            var lack = adapter is null ? $"does not exist. Plug its adapter in, or choose from {choices}"
                : addresses is [] ? "has no IPv4 address. Give it one"
                : adapter.OperationalStatus is OperationalStatus.Down or OperationalStatus.LowerLayerDown
                    ? "has no link. Check its cable"
                : null;
            return (addresses, lack is null ? null : $"The network interface {name} {lack}.");
        }
        catch (Exception failure) when (failure is NetworkInformationException or IOException)
        {
            // An interface can vanish while it is being read.
            return ([], $"The network interface {name} cannot be read: {failure.Message}");
        }
    }

    private IEnumerable<((Type, LocalInterface) Key, Func<IDeviceSource> Open)> SourcesOn(IReadOnlyList<LocalInterface> addresses)
    {
        if (addresses is [var first, ..])
        {
            yield return ((typeof(MdnsSource), first), () => new MdnsSource(first, settings.MdnsPort, settings.LongestLifeMs));
            if (settings.IsBrief)
            {
                yield return ((typeof(OneShotSource), first), () => new OneShotSource(first, settings.MdnsPort));
            }
        }

        // No instrument is on loopback, and virtual modules there have no standard ports.
        foreach (var local in addresses.Where(local => !local.IsLoopback).DistinctBy(local => local.Broadcast))
        {
            var portmappers = new IPEndPoint(local.Broadcast, LxiPorts.Standard.Portmapper);
            yield return (
                (typeof(Vxi11Source), local),
                () => new Vxi11Source(local, portmappers, LxiPorts.Standard.Web, settings.PollInterval));
        }
    }

    /// <summary>A source that is listening.</summary>
    private sealed class Opened : IAsyncDisposable
    {
        private readonly CancellationTokenSource _ending = new();
        private readonly Task _listening;

        public Opened(IDeviceSource source) => (Source, _listening) = (source, source.ListenAsync(_ending.Token));

        public IDeviceSource Source { get; }

        /// <summary>Throws whatever has ended the listening, so that no search goes on deaf.</summary>
        public IReadOnlyList<DiscoveredDevice> Look()
        {
            if (_listening.IsFaulted)
            {
                _listening.GetAwaiter().GetResult();
            }

            return Source.Look();
        }

        public async ValueTask DisposeAsync()
        {
            await _ending.CancelAsync();
            await _listening.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Source.Dispose();
            _ending.Dispose();
        }
    }
}
