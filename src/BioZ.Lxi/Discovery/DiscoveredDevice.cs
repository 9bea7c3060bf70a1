namespace BioZ.Lxi.Discovery;

/// <summary>The ways in which a device has shown itself.</summary>
[Flags]
public enum DiscoveryMethods
{
    None = 0,
    Mdns = 1,
    Vxi11 = 2,
}

/// <summary>An LXI device on the network, as it describes itself.</summary>
/// <param name="Identity">Its fields are empty where the device tells nothing without being sent a command.</param>
/// <param name="Address">Its raw SCPI socket; the standard port if it names none.</param>
/// <param name="IsModule">It is a measurement module. Any other device is someone's instrument, and must be left alone.</param>
public sealed record DiscoveredDevice(DeviceIdentity Identity, DeviceAddress Address, bool IsModule)
{
    /// <summary>Its DNS-SD instance name, if it has one.</summary>
    public string Name { get; init; } = "";

    /// <summary>The interface on which it was found.</summary>
    public string Interface { get; init; } = "";

    public DiscoveryMethods FoundBy { get; init; }

    /// <summary>
    /// One row per device, however often and by whichever method it was seen. The first sighting gives the address.
    /// </summary>
    internal static List<DiscoveredDevice> Merge(IEnumerable<DiscoveredDevice> sightings)
    {
        List<DiscoveredDevice> rows = [];
        foreach (var sighting in sightings.OrderBy(sighting => sighting.FoundBy))
        {
            // Several devices can share a host, so a match by serial number goes before one by address.
            var at = rows.FindIndex(row => row.IsSameUnit(sighting) || row.IsSameService(sighting));
            at = at < 0 ? rows.FindIndex(row => row.IsSameSocket(sighting)) : at;
            if (at < 0)
            {
                rows.Add(sighting);
                continue;
            }

            rows[at] = rows[at] with
            {
                Identity = rows[at].Identity.Model == "" ? sighting.Identity : rows[at].Identity,
                FoundBy = rows[at].FoundBy | sighting.FoundBy,
            };
        }

        return [.. rows.OrderBy(row => $"{row.Identity} {row.Address}", StringComparer.Ordinal)];
    }

    // Two names with one serial number are two devices, and hiding one would hide that fault.
    private bool IsSameUnit(DiscoveredDevice other) => Identity.SerialNumber != "" && (other.Name == "" || other.Name == Name)
        && (Identity.Model, Identity.SerialNumber) == (other.Identity.Model, other.Identity.SerialNumber);

    private bool IsSameService(DiscoveredDevice other) => Name != "" && (Name, Interface) == (other.Name, other.Interface);

    private bool IsSameSocket(DiscoveredDevice other) =>
        other.FoundBy == DiscoveryMethods.Vxi11 && Address.Host == other.Address.Host;
}
