using System.Collections.Immutable;
using BioZ.Acquisition.Modules;
using BioZ.Impedance;
using BioZ.Lxi;

namespace BioZ.Instruments.Modules;

/// <summary>Keeps asking every address that was typed or discovered, and lists each module that answers once.</summary>
/// <remarks>
/// An address is not given up when its module leaves, because another module may take it next. <see cref="ModuleListing"/>
/// decides which links stand for a module, and which only watch an address.
/// </remarks>
internal sealed class ModuleDirectory(TimeProvider time, AddressBook addressBook, BackgroundWork background) : IDisposable
{
    public const int MaxModules = 1024;
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan OtherInstrumentInterval = TimeSpan.FromSeconds(3);

    private readonly Lock _gate = new();
    private readonly ModuleListing _listing = new();
    private readonly Dictionary<DeviceAddress, ModuleLink> _byAddress = [];
    private readonly HashSet<DeviceAddress> _named = [];
    private readonly string _hostName = ModuleClaim.NewHostName();
    private HashSet<DeviceAddress> _discovered = [];
    private bool _isDisposed;

    /// <summary>One link for each known device. It is a snapshot that can be read without a lock.</summary>
    public ImmutableList<ModuleLink> Links => _listing.Links;

    /// <summary>False while a bench meter is sweeping, since a question on a second connection could disturb it.</summary>
    public Func<bool> MayAskOtherInstruments { get; set; } = () => true;

    /// <summary>Adds an address that a person gave.</summary>
    /// <param name="isNew">Whether nothing was known of that address before.</param>
    public ModuleLink Add(DeviceAddress address, out bool isNew)
    {
        lock (_gate)
        {
            isNew = !_byAddress.ContainsKey(address);
            var link = LinkTo(address)
                ?? throw new InvalidRequestException($"One host knows at most {MaxModules} modules. Forget some first.");
            _named.Add(address);
            return link;
        }
    }

    /// <summary>The addresses at which modules announce themselves now.</summary>
    public void SetDiscovered(IEnumerable<DeviceAddress> addresses)
    {
        lock (_gate)
        {
            _discovered = [.. addresses];
            foreach (var address in _discovered)
            {
                LinkTo(address);
            }
        }
    }

    /// <summary>Forgets a device, and gives the addresses that led to it.</summary>
    public IReadOnlyList<DeviceAddress> Remove(ModuleLink link)
    {
        lock (_gate)
        {
            _listing.Remove(link);
            var routes = _byAddress.Values
                .Where(each => each == link
                    || (link.Key is not null && each.Key == link.Key && !each.IsListed && !each.IsReachable))
                .ToList();
            foreach (var route in routes)
            {
                // An address that is still announced stays watched, so that a module which answers there is listed again.
                _named.Remove(route.Address);
                CloseIfUnwanted(route);
            }

            return routes.ConvertAll(route => route.Address);
        }
    }

    /// <summary>By serial number or address.</summary>
    public ModuleLink Find(string module)
    {
        lock (_gate)
        {
            var link = Links.Where(each => each.Facts?.Id == module).MaxBy(each => each.IsReachable);
            if (link is null && ParseAddress(module) is { } address)
            {
                link = _byAddress.TryGetValue(address, out var route) ? _listing.ListedFor(route) : null;
                link ??= Links.Find(each => each.Address == address);
            }

            return link ?? throw new InvalidRequestException(
                $"No module '{module[..Math.Min(module.Length, 60)]}' is known. "
                + "Add its address under Modules, or with --module.");
        }
    }

    /// <summary>Why a module cannot be used, or null.</summary>
    public string? ProblemOf(ModuleLink link)
    {
        if (!link.IsReachable)
        {
            return link.Problem ?? $"{link.Title} has not answered yet.";
        }

        var twin = Links.Find(other => other != link && other.Facts?.Id == link.Facts?.Id && other.IsReachable);
        return twin is null
            ? null
            : $"{link.Address} and {twin.Address} both claim the serial number {link.Title}. Switch one off.";
    }

    public ModuleFacts RequireUsable(ModuleLink link)
    {
        if (ProblemOf(link) is { } problem)
        {
            throw link.IsOtherInstrument ? new InvalidRequestException(problem) : new IOException(problem);
        }

        return link.Facts!;
    }

    /// <summary>A module that is on for another program, or was when it last answered.</summary>
    /// <remarks>A second route to a module that we drive sees it as on for someone else, and does not count.</remarks>
    public ModuleLink? FindOnElsewhere() =>
        Links.Find(link => link.WasOnElsewhere && !Links.Exists(other => link.IsSameDeviceAs(other) && !other.WasOnElsewhere));

    /// <summary>Gets fresh answers, without waiting for modules that are known to be away unless they are needed.</summary>
    public async Task RefreshAsync(IEnumerable<ModuleLink> needed)
    {
        var links = await Task.WhenAll(Links.Where(link => link.Problem is null).Union(needed).Select(RefreshAsync));

        // Again, now that all have answered: a module's new address may have answered before its old one failed.
        Array.ForEach(links, link => Review(link));
    }

    /// <summary>Those of these modules that answer now, by serial number.</summary>
    /// <exception cref="IOException">None does.</exception>
    public async Task<List<ModuleLink>> FindAnsweringAsync(IReadOnlyList<string> ids)
    {
        bool IsMeant(ModuleLink link) => link.Facts is { } facts && ids.Contains(facts.Id);

        // A module that is still away takes seconds to time out, so it is waited for only if no other has come back.
        await RefreshAsync(Links.Exists(link => IsMeant(link) && link.IsReachable) ? [] : Links.Where(IsMeant));
        return Links.FindAll(link => IsMeant(link) && link.IsReachable) is { IsEmpty: false } answering
            ? [.. answering]
            : throw new IOException($"There is still no answer from {string.Join(", ", ids)}. Check the power and the cable.");
    }

    /// <summary>Asks one address now. Gives the link to whatever answers there, which is a new link if the device is.</summary>
    public async Task<ModuleLink> RefreshAsync(ModuleLink link)
    {
        await link.RefreshAsync();
        if (Review(link) is var current && current != link)
        {
            await current.RefreshAsync();
            Review(current);
        }

        return current;
    }

    /// <summary>STOP for modules that may have come, since the last look, to an address where no module was listed.</summary>
    public void SwitchOffNewcomers() => background.Watch("looking for further modules to stop", Task.Run(() =>
    {
        List<ModuleLink> routes;
        lock (_gate)
        {
            routes = [.. _byAddress.Values.Where(link => link.IsOtherInstrument ? MayAskOtherInstruments() : !link.IsListed)];
        }

        return Task.WhenAll(routes.Select(async route =>
        {
            if (await RefreshAsync(route) is { IsListed: true, Output: OutputState.OnElsewhere } newcomer)
            {
                newcomer.SwitchOff();
            }
        }));
    }));

    /// <summary>Asks these links for their state, without waiting for the answers.</summary>
    public void RefreshSoon(IEnumerable<ModuleLink> links) =>
        background.Watch("asking the modules for their state", Task.WhenAll(links.Select(RefreshAsync)));

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            Links.ForEach(_listing.Remove);
            _byAddress.Values.ToList().ForEach(Close);
        }

        addressBook.Close();
    }

    private static DeviceAddress? ParseAddress(string text)
    {
        try
        {
            return DeviceAddress.Parse(text);
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private ModuleLink? LinkTo(DeviceAddress address)
    {
        if (!_byAddress.TryGetValue(address, out var link) && _byAddress.Count < MaxModules)
        {
            link = Open(address);
            _listing.Add(link);
        }

        return link;
    }

    private ModuleLink Open(DeviceAddress address)
    {
        var link = _byAddress[address] = new ModuleLink(address, time, _hostName);
        _ = Task.Run(() => background.KeepRunningAsync($"watching the module at {link.Address}", () => PollAsync(link)));
        return link;
    }

    private void Close(ModuleLink link)
    {
        _byAddress.Remove(link.Address);
        link.Dispose();
    }

    private void CloseIfUnwanted(ModuleLink link)
    {
        if (!link.IsListed && !link.IsReachable && !IsWanted(link.Address))
        {
            Close(link);
        }
    }

    private bool IsWanted(DeviceAddress address) => _named.Contains(address) || _discovered.Contains(address);

    private bool IsOpen(ModuleLink link) => !_isDisposed && _byAddress.GetValueOrDefault(link.Address) == link;

    private async Task PollAsync(ModuleLink link)
    {
        string? bookedKey = null;
        link.RememberedKey = addressBook.KeyAt(link.Address);
        while (IsDue(link) is { } isDue)
        {
            await (isDue ? RefreshAsync(link) : Task.CompletedTask);
            if (link.IsReachable && link.Key != bookedKey)
            {
                addressBook.Enter(link.Address, bookedKey = link.Key!);
            }

            var interval = link.IsOtherInstrument ? OtherInstrumentInterval : PollInterval;
            await Task.WhenAll(link.IsReachable ? link.PeekAsync() : Task.CompletedTask, Task.Delay(interval, time));
        }
    }

    /// <summary>Whether to ask this link's address now; null once the link has been closed.</summary>
    private bool? IsDue(ModuleLink link)
    {
        lock (_gate)
        {
            if (IsOpen(link))
            {
                CloseIfUnwanted(link);
            }

            // An address that is neither typed nor announced any more may now be another person's instrument.
            return !IsOpen(link) ? null
                : (link.IsReachable || link.MayFlow.Count > 0 || IsWanted(link.Address))
                    && (!link.IsOtherInstrument || MayAskOtherInstruments());
        }
    }

    /// <summary>Takes in a link's latest answer. Gives the link that now asks its address.</summary>
    private ModuleLink Review(ModuleLink link)
    {
        lock (_gate)
        {
            if (!IsOpen(link))
            {
                return link.IsDisplaced ? _byAddress.GetValueOrDefault(link.Address, link) : link;
            }

            if (!link.IsDisplaced)
            {
                _listing.Review(link);
                return link;
            }

            // The earlier module stays listed as away, with whatever may still flow from it, until it is found or forgotten.
            Close(link);
            var successor = Open(link.Address);
            _listing.Add(successor);
            if (link.IsStopPending)
            {
                successor.SwitchOff();
            }

            if (Links.Count > MaxModules && link.MayFlow.Count == 0 && !link.WasOnElsewhere)
            {
                _listing.Remove(link);
            }

            return successor;
        }
    }
}
