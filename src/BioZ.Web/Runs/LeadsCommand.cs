using System.CommandLine;
using BioZ.Lxi;
using BioZ.Storage.Accounts;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Runs;

/// <summary><c>bioz leads</c>.</summary>
internal static class LeadsCommand
{
    public static Command Create()
    {
        var module = new Option<string>("--module")
        {
            Description = "The module's HOST[:PORT] or VISA name.",
            HelpName = "ADDRESS",
            Required = true,
        };
        var command = new Command("leads", "Tests every lead of a module on its ring fixture, and names a broken one.")
        {
            module, DataOption.Option,
        };
        command.SetAction((call, interrupted) =>
        {
            var address = DeviceAddress.Parse(call.GetRequiredValue(module));
            return call.WithLabAsync(
                [address],
                async lab =>
                {
                    await lab.Modules.RefreshAsync();
                    var diagnosis = await lab.LeadTest.RunAsync(Actor.CommandLine, address.ToString());
                    call.Print(diagnosis, () => diagnosis.Passed
                        ? diagnosis.Verdict
                        : string.Join('\n', diagnosis.Readings.Where(reading => !reading.Passes).Select(reading =>
                            $"{reading.Pattern,-26} expected {reading.ExpectedOhms,7:0.00} Ω, read "
                            + (reading.MeasuredOhms is { } ohms ? $"{ohms:0.00} Ω" : "nothing"))));
                    return diagnosis.Passed ? ExitStatus.Done : throw new IOException(diagnosis.Verdict);
                },
                interrupted);
        });
        return command;
    }
}
