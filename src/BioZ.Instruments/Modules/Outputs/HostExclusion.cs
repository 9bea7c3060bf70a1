using BioZ.Impedance;

namespace BioZ.Instruments.Modules.Outputs;

/// <summary>Keeps two hosts with separate data folders from switching on together: claim, look for rivals, switch on.</summary>
/// <remarks>
/// A host claims every module that it knows, used or not, and a module grants its claim to one host at a time. So two hosts
/// that know any such module in common cannot both start. For firmware without claims, the settings counter serves: a host
/// writes its own settings, waits, and gives way if another module's settings have changed meanwhile.
/// </remarks>
internal sealed class HostExclusion(ModuleDirectory directory)
{
    /// <summary>A rival that looked before our settings were written has this long to switch on, and so be seen.</summary>
    private static readonly TimeSpan RivalWait = TimeSpan.FromMilliseconds(100);

    private readonly Lock _gate = new();
    private readonly HashSet<ModuleLink> _claimed = [];
    private bool _hasClaimedAll;
    private bool _isReleased;

    /// <exception cref="SafetyRefusalException">A module is on for another program, or another host holds its claim.</exception>
    public static void RequireNoRival(ModuleDirectory directory)
    {
        if (directory.FindOnElsewhere() is { } busy)
        {
            var state = busy.IsReachable
                ? "is on for another program. End that, or press STOP."
                : "was on for another program when it last answered. Reconnect it, or unplug and forget it.";
            throw new SafetyRefusalException($"Refused: {busy.Title} {state}");
        }

        foreach (var link in directory.Links)
        {
            if (link.Claim.OtherHolder is { } host && link.IsReachable)
            {
                throw new SafetyRefusalException(
                    $"Refused: another BioZ host, {host}, is measuring or about to, and has claimed {link.Title}. "
                    + "Only one host on a network drives current at a time. End its measurement, then start again.");
            }
        }
    }

    /// <inheritdoc cref="RequireNoRival"/>
    public async Task ClaimAllAsync()
    {
        // Every host begins with the same module, so that of two which start at once, one wins instead of both losing.
        if (!_hasClaimedAll && directory.Links.Where(CanBeClaimed).MinBy(link => link.Key, StringComparer.Ordinal) is { } first)
        {
            Want([first]);
            await directory.RefreshAsync(first);
            RequireNoRival(directory);
        }

        _hasClaimedAll = true;
        ClaimNewcomers();
        await RefreshAsync(directory.Links.Where(link => CanBeClaimed(link) && !link.Claim.IsHeld));
        RequireNoRival(directory);
    }

    /// <summary>Has modules that were found since <see cref="ClaimAllAsync"/> claimed at their next poll.</summary>
    public void ClaimNewcomers() => Want(_hasClaimedAll ? directory.Links : []);

    /// <summary>Writes our own settings, and watches meanwhile the other modules on which we hold no claim.</summary>
    /// <param name="isStart">A person is starting. Otherwise current is paused for the writing, and there is no wait.</param>
    /// <exception cref="SafetyRefusalException">Another program is setting one of them up.</exception>
    public async Task<T> WhileWatchingAsync<T>(IEnumerable<ModuleLink> own, bool isStart, Func<Task<T>> write)
    {
        var watched = Unclaimed(own);
        await RefreshAsync(watched);
        var counters = watched.ConvertAll(link => (link.IdentifiedAt, link.SettingsCounter));
        var written = await write();
        await Task.Delay(isStart && watched.Count > 0 ? RivalWait : TimeSpan.Zero);
        await RefreshAsync(watched.Where(link => link.IsReachable));
        RequireNoRival(directory);
        foreach (var (link, before) in watched.Zip(counters))
        {
            if (link.IsReachable && link.IdentifiedAt == before.IdentifiedAt && link.SettingsCounter != before.SettingsCounter)
            {
                throw new SafetyRefusalException(
                    $"Refused: another program changed the settings of {link.Title} just now, and may be about to switch it on. "
                    + "Only one host on a network drives current at a time. Make sure that it has ended, then start again.");
            }
        }

        return written;
    }

    /// <summary>After a switch-on, so that the supervisor sees a rival that slipped through without waiting for a poll.</summary>
    public void LookAgain(IEnumerable<ModuleLink> own) => directory.RefreshSoon(Unclaimed(own));

    public Task ReleaseAsync()
    {
        lock (_gate)
        {
            _isReleased = true;
            foreach (var link in _claimed)
            {
                link.Claim.IsWanted = false;
            }
        }

        // A module that is away drops the claim by itself.
        return Task.WhenAll(_claimed.Where(CanBeClaimed).Select(link => link.RefreshAsync()));
    }

    private static bool CanBeClaimed(ModuleLink link) => link.IsReachable && link.Facts!.Description.Has(ModuleClaim.Feature);

    private List<ModuleLink> Unclaimed(IEnumerable<ModuleLink> own) =>
        [.. directory.Links.Where(link => link.IsReachable && !link.Claim.IsHeld).Except(own)];

    private Task<ModuleLink[]> RefreshAsync(IEnumerable<ModuleLink> links) => Task.WhenAll(links.Select(directory.RefreshAsync));

    private void Want(IEnumerable<ModuleLink> links)
    {
        lock (_gate)
        {
            foreach (var link in links.Where(link => !_isReleased && _claimed.Add(link)))
            {
                link.Claim.IsWanted = true;
            }
        }
    }
}
