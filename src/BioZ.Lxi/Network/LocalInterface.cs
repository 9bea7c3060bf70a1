using System.Buffers.Binary;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace BioZ.Lxi.Network;

/// <summary>One IPv4 address of one of this machine's network interfaces.</summary>
public sealed record LocalInterface(string Name, int Index, IPAddress Address, IPAddress Mask, string MacAddress)
{
    public static LocalInterface Loopback =>
        AddressesOf(NetworkInterface.GetAllNetworkInterfaces()).FirstOrDefault(local => local.IsLoopback)
        ?? throw new IOException("This machine has no IPv4 loopback address: bring the loopback interface up.");

    public bool IsLoopback => IPAddress.IsLoopback(Address);

    public IPAddress Broadcast => new(BitConverter.GetBytes(
        BitConverter.ToUInt32(Address.GetAddressBytes()) | ~BitConverter.ToUInt32(Mask.GetAddressBytes())));

    /// <summary>Every IPv4 address of the named interface, or the loopback address for no name.</summary>
    /// <exception cref="FormatException">No interface of that name has an IPv4 address.</exception>
    public static IReadOnlyList<LocalInterface> Named(string? name)
    {
        if (name is null)
        {
            return [Loopback];
        }

        var all = AddressesOf(NetworkInterface.GetAllNetworkInterfaces()).ToList();
        return all.FindAll(local => local.Name == name) is { Count: > 0 } found
            ? found
            : throw new FormatException(
                $"'{name[..Math.Min(name.Length, 60)]}' is not a network interface with an IPv4 address: " +
                $"choose from {string.Join(", ", all.Select(local => local.Name).Distinct())}.");
    }

    /// <summary>Whether such an interface could still appear. Linux allows 15 characters, and no space or slash.</summary>
    internal static bool CouldBeNamed(string? name) => name is { Length: > 0 }
        && (!OperatingSystem.IsLinux() || (name.Length <= 15 && !name.Any(letter => char.IsWhiteSpace(letter) || letter == '/')));

    internal bool IsOnSubnet(IPAddress other) =>
        other.AddressFamily == AddressFamily.InterNetwork && ((Bits(other) ^ Bits(Address)) & Bits(Mask)) == 0;

    private static uint Bits(IPAddress address) => BinaryPrimitives.ReadUInt32BigEndian(address.GetAddressBytes());

    internal static IEnumerable<LocalInterface> AddressesOf(NetworkInterface[] adapters) =>
        from adapter in adapters
        let properties = adapter.GetIPProperties()
        from unicast in properties.UnicastAddresses
        where unicast.Address.AddressFamily == AddressFamily.InterNetwork
        let mac = adapter.GetPhysicalAddress().GetAddressBytes()
        select new LocalInterface(
            adapter.Name, properties.GetIPv4Properties().Index, unicast.Address, unicast.IPv4Mask,
            BitConverter.ToString(mac.Length == 6 ? mac : new byte[6]).Replace('-', ':'));
}
