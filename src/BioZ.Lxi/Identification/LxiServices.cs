namespace BioZ.Lxi.Identification;

/// <summary>The DNS-SD service types and TXT keys of LXI.</summary>
public static class LxiServices
{
    /// <summary>Marks a measurement module. No SCPI goes to a discovered device without it.</summary>
    public const string ModuleKey = "bioz=1";

    internal const string Lxi = "_lxi._tcp", Http = "_http._tcp", RawScpi = "_scpi-raw._tcp";
    internal const string Vxi11 = "_vxi-11._tcp", HiSlip = "_hislip._tcp";

    internal static string[] Keys(DeviceIdentity identity) =>
    [
        "txtvers=1", $"Manufacturer={identity.Manufacturer}", $"Model={identity.Model}",
        $"SerialNumber={identity.SerialNumber}", $"FirmwareVersion={identity.Firmware}",
    ];

    internal static DeviceIdentity IdentityIn(Dictionary<string, string> keys) =>
        Identity(keys.GetValueOrDefault, "FirmwareVersion");

    /// <summary>
    /// Cleans the fields just as those of <c>*IDN?</c> are, so that a device has one identity however it was learned.
    /// </summary>
    internal static DeviceIdentity Identity(Func<string, string?> field, string firmwareName)
    {
        string[] names = ["Manufacturer", "Model", "SerialNumber", firmwareName];
        return DeviceIdentity.Parse(string.Join(',', names.Select(name => field(name)?.Replace(",", ""))));
    }
}
