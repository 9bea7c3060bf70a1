using System.Collections.Immutable;
using BioZ.Impedance;
using BioZ.Lxi;

namespace BioZ.Acquisition.Modules;

/// <summary>A link to every module that this host knows of: one for each device, however many addresses lead to it.</summary>
internal sealed class ModuleDirectory(TimeProvider time) : IDisposable
{
    public const int MaxModules = 1024;
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private readonly Dictionary<DeviceAddress, ModuleLink> _byAddress = [];
    private readonly HashSet<DeviceAddress> _named = [];
    private HashSet<DeviceAddress> _discovered = [];
    private bool _isDisposed;

    /// <summary>A snapshot that can be read without a lock.</summary>
    public ImmutableList<ModuleLink> Links { get; private set; } = [];

    /// <summary>Adds an address that a person gave.</summary>
    public ModuleLink Add(DeviceAddress address)
    {
        lock (_gate)
        {
            var link = LinkTo(address)
                ?? throw new InvalidRequestException($"One host knows at most {MaxModules} modules. Forget some first.");
            _named.Add(address);
            return link;
        }
    }

    /// <summary>The modules that announce themselves now.</summary>
    public void SetDiscovered(IEnumerable<DeviceAddress> addresses)
    {
        lock (_gate)
        {
            // Only arrivals are added, so that a module does not come back from being forgotten or merged.
            var before = _discovered;
            _discovered = [.. addresses];
            foreach (var address in _discovered.Except(before))
            {
                LinkTo(address);
            }
        }
    }

    /// <summary>Gives the addresses that led to it.</summary>
    public IReadOnlyList<DeviceAddress> Remove(ModuleLink link, ModuleLink? successor = null)
    {
        lock (_gate)
        {
            Links = Links.Remove(link);
            link.Dispose();
            var addresses = _byAddress.Where(each => each.Value == link).Select(each => each.Key).ToList();
            foreach (var address in addresses)
            {
                if (successor is null)
                {
                    _byAddress.Remove(address);
                    _named.Remove(address);
                }
                else
                {
                    _byAddress[address] = successor;
                }
            }

            return addresses;
        }
    }

    /// <summary>By serial number or address.</summary>
    public ModuleLink Find(string module)
    {
        lock (_gate)
        {
            var link = Links.Find(each => each.Facts?.Id == module)
                ?? _byAddress.FirstOrDefault(each => IsAddress(module, each.Key)).Value;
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
        Links.Find(link => link.WasOnElsewhere && !Links.Exists(other => IsSameDevice(link, other) && !other.WasOnElsewhere));

    /// <summary>Gets fresh answers, without waiting for modules that are known to be away unless they are needed.</summary>
    public async Task RefreshAsync(IEnumerable<ModuleLink> needed)
    {
        await Task.WhenAll(Links.Where(link => link.Problem is null).Union(needed).Select(link => link.RefreshAsync()));
        Links.ForEach(Merge);
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            Links.ForEach(link => Remove(link));
        }
    }

    private static bool IsAddress(string text, DeviceAddress address)
    {
        try
        {
            return DeviceAddress.Parse(text) == address;
        }
        catch (FormatException)
        {
            return false;
        }
    }

    private static bool IsSameDevice(ModuleLink one, ModuleLink other) =>
        one.BootIdentity is not null && one.BootIdentity == other.BootIdentity && one.Identity == other.Identity;

    private ModuleLink? LinkTo(DeviceAddress address)
    {
        if (!_byAddress.TryGetValue(address, out var link) && Links.Count < MaxModules)
        {
            _byAddress[address] = link = new ModuleLink(address, time);
            Links = Links.Add(link);
            _ = Task.Run(() => PollAsync(link));
        }

        return link;
    }

    private async Task PollAsync(ModuleLink link)
    {
        while (!_isDisposed && Links.Contains(link))
        {
            // An address that a departed module gave up may now be another person's instrument.
            if (link.IsReachable || link.MayFlow.Count > 0 || IsWanted(link))
            {
                await link.RefreshAsync();
                Merge(link);
            }

            await Task.WhenAll(link.IsReachable ? link.PeekAsync() : Task.CompletedTask, Task.Delay(PollInterval, time));
        }
    }

    private bool IsWanted(ModuleLink link)
    {
        lock (_gate)
        {
            return _named.Contains(link.Address) || _discovered.Contains(link.Address);
        }
    }

    /// <summary>Drops a second route to the same device, and the old address of one that has moved.</summary>
    private void Merge(ModuleLink link)
    {
        lock (_gate)
        {
            if (!link.IsReachable || !Links.Contains(link))
            {
                return;
            }

            foreach (var other in Links.Where(other => other != link && other.Facts?.Key == link.Facts!.Key))
            {
                if (other.Problem is not null && (other.MayFlow.Count == 0 || link.Output == OutputState.Off))
                {
                    Remove(other);
                }
                else if (IsSameDevice(link, other) && Links.IndexOf(other) > Links.IndexOf(link) && other.MayFlow.Count == 0)
                {
                    Remove(other, successor: link);
                }
            }
        }
    }
}
