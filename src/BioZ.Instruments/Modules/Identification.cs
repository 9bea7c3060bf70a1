using BioZ.Acquisition.Modules;
using BioZ.Lxi;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Scpi;

namespace BioZ.Instruments.Modules;

/// <summary>What a device says when it is first asked who it is.</summary>
/// <param name="Facts">Null for an instrument that is no BioZ module.</param>
internal sealed record Identification(DeviceIdentity Identity, ModuleFacts? Facts)
{
    /// <summary>Connects and asks. Only queries are sent, and another maker's instrument gets two.</summary>
    /// <exception cref="NotAnInstrumentException">Something answers, but not in SCPI.</exception>
    public static async Task<Identification> AskAsync(ScpiClient scpi)
    {
        string reply;
        try
        {
            // No other query may connect: it could reach a device that has taken this address, and that was never identified.
            scpi.Reconnects = true;
            reply = await scpi.QueryAsync("*IDN?");
        }
        finally
        {
            scpi.Reconnects = false;
        }

        var identity = DeviceIdentity.Parse(reply);
        var isScpi = identity.Model != "" && !reply.StartsWith("HTTP/", StringComparison.Ordinal);
        try
        {
            if ((await scpi.QueryAsync("*OPT?")).Split(',').Any(option => option.Trim().Trim('"') == "BIOZ1"))
            {
                isScpi = true;
                var description = ModuleDescription.Parse(await scpi.QueryBytesAsync(":SYST:DESC?"));
                var id = identity.SerialNumber == "" ? scpi.Address.ToString() : identity.SerialNumber;
                return new Identification(identity, new ModuleFacts(id, identity, description));
            }
        }
        catch (Exception failure) when (!isScpi && failure is IOException or TimeoutException)
        {
            // A web server, for example, hangs up after its first answer.
        }

        return isScpi ? new Identification(identity, null) : throw new NotAnInstrumentException(
            $"{scpi.Address} is not an instrument: asked for its identity, it answered '{identity.Manufacturer}'. "
            + "Give the module's SCPI port, which is usually 5025.");
    }
}

/// <summary>The address belongs to some other service, such as a web server.</summary>
internal sealed class NotAnInstrumentException(string message) : IOException(message);
