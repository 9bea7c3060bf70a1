using BioZ.Lxi.Network;

namespace BioZ.Lxi.Discovery;

/// <summary>Watches LXI devices arrive and leave, by mDNS and VXI-11 broadcast. It sends no command to any of them.</summary>
public sealed class DeviceBrowser
{
    private const int LookEveryMs = 100, FollowEveryMs = 1000;

    // A device may repeat a record only once a second, so a shorter life could not be renewed in time.
    private const int ShortestLifeMs = 3000;

    private readonly List<string?> _names;
    private readonly int _mdnsPort;
    private readonly bool _isPatient;
    private readonly TimeSpan? _pollInterval;
    private volatile IReadOnlyList<DiscoveredDevice> _devices = [];
    private volatile IReadOnlyList<string> _problems = [];
    private List<DiscoveredDevice> _sightings = [];

    /// <param name="interfaceNames">None means loopback alone.</param>
    /// <exception cref="FormatException">There is no such interface.</exception>
    public DeviceBrowser(IEnumerable<string> interfaceNames, int mdnsPort)
        : this(interfaceNames, mdnsPort, isPatient: false)
    {
    }

    private DeviceBrowser(IEnumerable<string> interfaceNames, int mdnsPort, bool isPatient)
    {
        (_names, _mdnsPort, _isPatient) = ([.. interfaceNames.Distinct().DefaultIfEmpty()], mdnsPort, isPatient);
        foreach (var name in _names.Where(name => !isPatient || !LocalInterface.CouldBeNamed(name)))
        {
            _ = LocalInterface.Named(name);
        }
    }

    /// <summary>Raised after <see cref="Devices"/> has changed, on the browser's own task.</summary>
    public event Action? Changed;

    /// <summary>Raised after <see cref="Problems"/> has changed, on the browser's own task.</summary>
    internal event Action? ProblemsChanged;

    /// <summary>A snapshot, one row per device.</summary>
    public IReadOnlyList<DiscoveredDevice> Devices => _devices;

    /// <summary>A sentence for each interface or port that the browser waits for while it searches on the others.</summary>
    public IReadOnlyList<string> Problems => _problems;

    /// <summary>How often the VXI-11 broadcast is sent. A device that misses three in a row has left.</summary>
    /// <remarks>
    /// A device found by mDNS has left when its records run out, usually after two minutes. Setting this shortens their life to
    /// that of three broadcasts as well, at the cost of more queries.
    /// </remarks>
    public TimeSpan PollInterval
    {
        get => _pollInterval ?? TimeSpan.FromSeconds(5);
        init => _pollInterval = value;
    }

    /// <summary>
    /// A browser that fails neither on an interface that is not there yet nor on a port that is taken. It names them in
    /// <see cref="Problems"/>, and tries again every second.
    /// </summary>
    /// <exception cref="FormatException">No interface can have such a name.</exception>
    internal static DeviceBrowser Patient(IEnumerable<string> interfaceNames, int mdnsPort) =>
        new(interfaceNames, mdnsPort, isPatient: true);

    /// <summary>Browses for a while and gives what it found.</summary>
    public async Task<IReadOnlyList<DiscoveredDevice>> ScanAsync(TimeSpan duration, CancellationToken cancel = default)
    {
        await BrowseAsync(duration, cancel);
        cancel.ThrowIfCancellationRequested();
        return Devices;
    }

    /// <summary>Browses until cancelled, and then completes normally.</summary>
    /// <exception cref="IOException">A port is not to be had, and the browser is not <see cref="Patient"/>.</exception>
    public Task RunAsync(CancellationToken cancel) => BrowseAsync(null, cancel);

    private async Task BrowseAsync(TimeSpan? duration, CancellationToken cancel)
    {
        var longestLifeMs =
            _pollInterval is { } interval ? Math.Max(Vxi11Source.SilenceMs(interval), ShortestLifeMs) : long.MaxValue;
        var settings = new SearchSettings(_mdnsPort, PollInterval, longestLifeMs, IsBrief: duration is not null);
        var searches = _names.ConvertAll(name => new InterfaceSearch(name, settings));
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        try
        {
            await FollowAsync(searches);
            Look(searches);
            ending.CancelAfter(duration ?? Timeout.InfiniteTimeSpan);
            for (var looks = 1L; !ending.IsCancellationRequested; looks++)
            {
                await Task.Delay(LookEveryMs, ending.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                await (looks % (FollowEveryMs / LookEveryMs) == 0 ? FollowAsync(searches) : Task.CompletedTask);
                Look(searches);
            }
        }
        finally
        {
            await Task.WhenAll(searches.Select(search => search.DisposeAsync().AsTask()));
        }
    }

    private async Task FollowAsync(List<InterfaceSearch> searches)
    {
        foreach (var search in searches)
        {
            await search.FollowAsync();
            if (!_isPatient && search.PortFailure is { } failure)
            {
                throw failure;
            }
        }

        List<string> problems = [.. searches.SelectMany(search => search.Problems).Distinct()];
        if (!problems.SequenceEqual(_problems))
        {
            _problems = problems;
            ProblemsChanged?.Invoke();
        }
    }

    private void Look(List<InterfaceSearch> searches)
    {
        List<DiscoveredDevice> sightings = [.. searches.SelectMany(search => search.Look())];
        var rows = sightings.SequenceEqual(_sightings) ? _devices : DiscoveredDevice.Merge(sightings);
        _sightings = sightings;
        if (!rows.SequenceEqual(_devices))
        {
            _devices = rows;
            Changed?.Invoke();
        }
    }
}
