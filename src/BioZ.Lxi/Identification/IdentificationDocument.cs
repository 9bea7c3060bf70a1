using System.Net;
using System.Xml;
using System.Xml.Linq;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Identification;

/// <summary>What <c>/lxi/identification</c> says of a device.</summary>
/// <param name="ScpiPort">From its VISA socket name, if it lists one.</param>
internal sealed record IdentificationDocument(DeviceIdentity Identity, int? ScpiPort)
{
    public const string Path = "/lxi/identification";
    public const int MaxBytes = 256 * 1024;
    private const int MaxDepth = 32;

    private static readonly XNamespace Schema = "http://www.lxistandard.org/InstrumentIdentification/1.0";
    private static readonly XNamespace Xsi = "http://www.w3.org/2001/XMLSchema-instance";

    /// <summary>Reads any version, by local names. Character entities are decoded; a document type is never acted on.</summary>
    /// <exception cref="IOException">It is too large, or not such a document.</exception>
    public static IdentificationDocument Parse(byte[] xml)
    {
        try
        {
            var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, MaxCharactersInDocument = MaxBytes };
            using (var scout = XmlReader.Create(new MemoryStream(xml), settings))
            {
                while (scout.Read())
                {
                    if (scout.Depth > MaxDepth)
                    {
                        throw new XmlException("It is nested too deeply.");
                    }
                }
            }

            using var reader = XmlReader.Create(new MemoryStream(xml), settings);
            var root = XElement.Load(reader) is { Name.LocalName: "LXIDevice" } device
                ? device
                : throw new XmlException("It is no LXIDevice.");
            var ports = root.Descendants().Where(element => element.Name.LocalName == "InstrumentAddressString")
                .Select(element => element.Value.Trim().ToUpperInvariant().Split("::") is [.., var text, "SOCKET"]
                    && ushort.TryParse(text, out var port) && port > 0 ? port : (int?)null);
            return new IdentificationDocument(
                LxiServices.Identity(
                    name => root.Elements().FirstOrDefault(field => field.Name.LocalName == name)?.Value, "FirmwareRevision"),
                ports.FirstOrDefault(port => port is not null));
        }
        catch (XmlException failure)
        {
            throw new IOException($"The device's identification is unreadable. {failure.Message}", failure);
        }
    }

    /// <returns>Null if the device gives none in time, or one that cannot be read.</returns>
    public static async Task<IdentificationDocument?> FetchAsync(IPEndPoint web, TimeSpan timeout, CancellationToken cancel)
    {
        // A device does not get to send us elsewhere.
        var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false, UseCookies = false };
        using var client = new HttpClient(handler) { Timeout = timeout, MaxResponseContentBufferSize = MaxBytes };
        try
        {
            return Parse(await client.GetByteArrayAsync(new Uri($"http://{web}{Path}"), cancel));
        }
        catch (Exception failure) when (failure is HttpRequestException or IOException or OperationCanceledException)
        {
            return null;
        }
    }

    public static string Write(
        DeviceIdentity identity, LocalInterface local, string hostName, int webPort, IEnumerable<string> visaNames)
    {
        static XElement Field(string name, params object[] content) => new(Schema + name, content);
        return """<?xml version="1.0" encoding="UTF-8"?>""" + "\n" + Field(
            "LXIDevice",
            new XAttribute(XNamespace.Xmlns + "xsi", Xsi),
            Field("Manufacturer", identity.Manufacturer),
            Field("Model", identity.Model),
            Field("SerialNumber", identity.SerialNumber),
            Field("FirmwareRevision", identity.Firmware),
            Field("IdentificationURL", $"http://{new IPEndPoint(local.Address, webPort)}{Path}"),
            Field(
                "Interface",
                new XAttribute(Xsi + "type", "NetworkInformation"),
                new XAttribute("InterfaceType", "LXI"),
                new XAttribute("IPType", "IPv4"),
                visaNames.Select(name => Field("InstrumentAddressString", name)),
                Field("Hostname", hostName),
                Field("IPAddress", local.Address.ToString()),
                Field("SubnetMask", local.Mask.ToString()),
                Field("MACAddress", local.MacAddress),
                Field("Gateway", IPAddress.Any.ToString()),
                Field("DHCPEnabled", false),
                Field("AutoIPEnabled", false)),
            Field("LXIVersion", "1.4"));
    }
}
