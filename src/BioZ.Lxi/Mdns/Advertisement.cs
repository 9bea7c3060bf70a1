using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Unicode;

namespace BioZ.Lxi.Mdns;

/// <summary>One service of a device.</summary>
/// <param name="Type">Such as <c>_lxi._tcp</c>.</param>
/// <param name="Keys">Its TXT record, as <c>key=value</c>.</param>
public sealed record AdvertisedService(string Type, int Port, IReadOnlyList<string> Keys);

/// <summary>What a device says of itself by DNS-SD.</summary>
/// <param name="Host">Without <c>.local</c>.</param>
/// <param name="Instance">The name that people see, shared by all its services.</param>
public sealed record Advertisement(string Host, string Instance, IPAddress Address, IReadOnlyList<AdvertisedService> Services)
{
    private static readonly DnsName AllServices = DnsName.OfService("_services._dns-sd._udp");

    /// <summary>Above 1 after conflicts, which gives <c>host-2</c>.</summary>
    public int HostNumber { get; init; } = 1;

    /// <summary>Above 1 after conflicts, which gives <c>Name (2)</c>.</summary>
    public int InstanceNumber { get; init; } = 1;

    public string HostName => HostDnsName.ToString();

    public string InstanceName => Numbered(Instance, InstanceNumber, " (#)");

    internal DnsName HostDnsName => DnsName.Local.Child(Numbered(Host, HostNumber, "-#"));

    internal static bool IsSharedByAllDevices(DnsRecord record) => record.Name == AllServices;

    internal List<DnsRecord> Records()
    {
        List<DnsRecord> records = [DnsRecord.Address(HostDnsName, Address)];
        foreach (var service in Services)
        {
            var type = DnsName.OfService(service.Type);
            var instance = type.Child(InstanceName);
            records.AddRange(
                DnsRecord.Pointer(AllServices, type), DnsRecord.Pointer(type, instance),
                DnsRecord.Service(instance, HostDnsName, service.Port), DnsRecord.Text(instance, service.Keys));
        }

        return records;
    }

    private static string Numbered(string name, int number, string form)
    {
        var suffix =
            number == 1 ? "" : form.Replace("#", number.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal);
        Utf8.FromUtf16(name, new byte[DnsName.MaxLabelBytes - Encoding.UTF8.GetByteCount(suffix)], out var fitting, out _);
        return name[..fitting] + suffix;
    }
}
