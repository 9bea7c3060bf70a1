using BioZ.Lxi.Scpi;
using BioZ.Lxi.Vxi11;

namespace BioZ.Lxi.Discovery;

/// <summary>A device that a person has named. Only such a one may be asked who it is.</summary>
public static class TypedDevice
{
    /// <summary>A VISA name that ends in <c>INSTR</c> is asked over VXI-11, any other address on its raw socket.</summary>
    /// <exception cref="FormatException">The text is no address.</exception>
    /// <exception cref="IOException">The device cannot be reached.</exception>
    /// <exception cref="TimeoutException">It did not answer in time.</exception>
    public static async Task<DiscoveredDevice> IdentifyAsync(string text, TimeSpan timeout, CancellationToken cancel = default)
    {
        var address = DeviceAddress.Parse(text);
        using var client = new ScpiClient(address, timeout);
        Task<string> AskAsync(string query) => text.TrimEnd().EndsWith("::INSTR", StringComparison.OrdinalIgnoreCase)
            ? Vxi11Client.QueryAsync(address.Host, query, timeout, cancel)
            : client.QueryAsync(query, cancel);

        var identity = DeviceIdentity.Parse(await AskAsync("*IDN?"));
        try
        {
            var options = (await AskAsync("*OPT?")).Split(',').Select(option => option.Trim(' ', '"'));
            return new DiscoveredDevice(identity, address, options.Contains("BIOZ1"));
        }
        catch (Exception failure) when (failure is IOException or TimeoutException)
        {
            // Every module knows *OPT?, but an instrument need not.
            return new DiscoveredDevice(identity, address, IsModule: false);
        }
    }
}
