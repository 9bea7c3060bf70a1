using System.CommandLine;
using BioZ.Acquisition;
using BioZ.Acquisition.Safety;
using BioZ.Storage.Accounts;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Runs;

/// <summary><c>bioz stop</c>.</summary>
internal static class StopCommand
{
    public static Command Create()
    {
        var modules = CommandLab.ModuleOption(required: false);
        var command = new Command(
            "stop", "STOP: ends whatever is measuring on this data folder, and switches the given modules off.")
        {
            modules, DataOption.Option,
        };
        command.SetAction(async (call, interrupted) =>
        {
            var addresses = await OutsideStop.GiveAsync(call.DataRoot(), call.Addresses(modules));
            return await call.WithLabAsync(addresses, lab => LogAndConfirmAsync(call, lab, addresses.Count), interrupted);
        });
        return command;
    }

    private static async Task<int> LogAndConfirmAsync(ParseResult call, Laboratory lab, int moduleCount)
    {
        lab.Interlock.Stop(Actor.CommandLine);
        await Task.WhenAll(lab.Modules.RefreshAsync(), lab.Interlock.MeterStopped);
        var status = lab.Interlock.Status();
        List<string> unconfirmed = [.. status.Unknown, .. status.OnElsewhere];
        var unconfirmedMeter = status.Meter?.Title;
        call.Print(
            new { unconfirmed, unconfirmedMeter },
            () => $"STOP was given. Modules confirmed off: {moduleCount - unconfirmed.Count}.");
        if (unconfirmed.Count > 0)
        {
            throw new IOException($"{string.Join(", ", unconfirmed)} did not confirm. Disconnect the electrodes.");
        }

        return unconfirmedMeter is null
            ? ExitStatus.Done
            : throw new IOException(
                $"{unconfirmedMeter} was not seen to switch off. Switch it off by hand, then run 'bioz meter forget'.");
    }
}
