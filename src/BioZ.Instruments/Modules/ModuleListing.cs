using System.Collections.Immutable;
using BioZ.Acquisition.Modules;

namespace BioZ.Instruments.Modules;

/// <summary>Which links stand for a device: one for each, however many addresses lead to it or used to.</summary>
/// <remarks>The listed links are the ones that the current limit counts and STOP goes to. Callers change it in turn.</remarks>
internal sealed class ModuleListing
{
    public ImmutableList<ModuleLink> Links { get; private set; } = [];

    public void Add(ModuleLink link)
    {
        if (!link.IsListed)
        {
            link.IsListed = true;
            Links = Links.Add(link);
        }
    }

    /// <summary>The link then holds nothing against its module, and is listed again if that module answers on it.</summary>
    public void Remove(ModuleLink link)
    {
        link.IsListed = false;
        Links = Links.Remove(link);
        if (!link.IsReachable)
        {
            link.ForgetOutput();
        }
    }

    /// <summary>The listed link to the device that this link leads to; null if nothing answers at its address.</summary>
    public ModuleLink? ListedFor(ModuleLink route) =>
        route.IsListed ? route : Links.Find(link => route.IsReachable && route.IsSameDeviceAs(link));

    /// <summary>Lists a link that has answered, unless it is a second route, and drops its module's earlier addresses.</summary>
    public void Review(ModuleLink link)
    {
        if (!link.IsReachable)
        {
            if (link.IsOtherInstrument)
            {
                Add(link);
            }

            return;
        }

        var sameSerial = Links.FindAll(other => other != link && other.Key == link.Key);
        if (link.MayFlow.Count == 0 && sameSerial.Exists(other => IsFirstRoute(other, link)))
        {
            Remove(link);
            return;
        }

        Add(link);
        foreach (var earlier in sameSerial.Where(other => other is { IsReachable: false, Problem: not null }))
        {
            if (earlier.IsStopPending && link.Output == OutputState.OnElsewhere)
            {
                link.SwitchOff();
            }

            if (earlier.MayFlow.Count == 0 || link.Output == OutputState.Off)
            {
                Remove(earlier);
            }
        }
    }

    // The older connection is kept, because a run may be using it.
    private static bool IsFirstRoute(ModuleLink first, ModuleLink second) =>
        first.IsReachable && first.IsSameDeviceAs(second)
        && (first.MayFlow.Count > 0 || first.IdentifiedAt <= second.IdentifiedAt);
}
