using BioZ.Acquisition.Meters;
using BioZ.Impedance;
using BioZ.Lxi;
using BioZ.Lxi.Scpi;

namespace BioZ.Instruments.BenchMeters;

/// <summary>A connection to a meter that a person has picked, with the commands of its family.</summary>
internal sealed class MeterLink : IDisposable
{
    /// <summary>Longer than the slowest point.</summary>
    private static readonly TimeSpan ReplyTime = TimeSpan.FromSeconds(30);

    private static readonly TimeSpan IdentifyTime = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SwitchOffTime = TimeSpan.FromSeconds(15);

    /// <summary>Every family of meters that BioZ can drive.</summary>
    private static readonly (Func<DeviceIdentity, bool> Recognises, Func<ScpiClient, DeviceIdentity, IMeterCommands> Create)[]
        Families =
        [
            (KeysightE4980.Recognises, (scpi, identity) => new KeysightE4980(scpi, identity)),
        ];

    private readonly ScpiClient _scpi;

    private MeterLink(ScpiClient scpi, IMeterCommands commands, MeterFacts facts) =>
        (_scpi, Commands, Facts) = (scpi, commands, facts);

    public IMeterCommands Commands { get; }
    public MeterFacts Facts { get; }

    public static bool Knows(DeviceIdentity identity) => Families.Any(family => family.Recognises(identity));

    /// <summary>Asks the device who it is and what it can do, and changes nothing.</summary>
    /// <exception cref="InvalidRequestException">It is not a meter that BioZ can drive.</exception>
    public static Task<MeterLink> OpenAsync(DeviceAddress address) => OpenAsync(address, IdentifyTime);

    /// <summary>Sets signal and bias to zero over a new connection. Null once confirmed, and else why not.</summary>
    public static async Task<string?> SwitchOffAsync(DeviceAddress address, string id)
    {
        using var deadline = new CancellationTokenSource(SwitchOffTime);
        try
        {
            // The address may have passed to another person's meter, which must not get our commands.
            using var link = await OpenAsync(address, SwitchOffTime);
            if (link.Facts.Id != id)
            {
                return $"{address} is now {link.Facts.Title}.";
            }

            await link.Commands.SwitchOffAsync(deadline.Token);
            return null;
        }
        catch (Exception failure) when (failure is IOException or TimeoutException or InvalidRequestException)
        {
            return failure.Message;
        }
        catch (OperationCanceledException)
        {
            return $"{address} did not answer.";
        }
    }

    /// <summary>Sets signal and bias to zero over this connection. False if that was not confirmed in time.</summary>
    public async Task<bool> TrySwitchOffAsync(TimeSpan patience)
    {
        using var deadline = new CancellationTokenSource(patience);
        try
        {
            await Commands.SwitchOffAsync(deadline.Token);
            return true;
        }
        catch (Exception failure) when (failure is IOException or TimeoutException or OperationCanceledException)
        {
            return false;
        }
    }

    public void Dispose() => _scpi.Dispose();

    private static async Task<MeterLink> OpenAsync(DeviceAddress address, TimeSpan patience)
    {
        var scpi = new ScpiClient(address, ReplyTime);
        using var deadline = new CancellationTokenSource(patience);
        try
        {
            var identity = DeviceIdentity.Parse(await scpi.QueryAsync("*IDN?", deadline.Token));

            // A connection that has failed is not opened again without asking who answers.
            scpi.Reconnects = false;
            var commands = Families.FirstOrDefault(each => each.Recognises(identity)).Create?.Invoke(scpi, identity)
                ?? throw new InvalidRequestException(
                    $"{address} is a {identity.Manufacturer} {identity.Model}, not a bench meter that BioZ can drive. "
                    + "Check the address.");
            return new MeterLink(
                scpi, commands, new MeterFacts(address, identity, await commands.ReadLimitsAsync(deadline.Token)));
        }
        catch (OperationCanceledException)
        {
            scpi.Dispose();
            throw new TimeoutException(
                $"{address} did not answer within {patience.TotalSeconds:0} s. Check its address, power and network.");
        }
        catch
        {
            scpi.Dispose();
            throw;
        }
    }
}
