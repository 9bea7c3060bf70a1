using System.CommandLine;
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
        var command = new Command("stop", "STOP: ends whatever is measuring on this data folder, and switches the given modules off.")
        {
            modules, DataOption.Option,
        };
        command.SetAction((call, interrupted) =>
        {
            // Before the database is opened, which takes time and can fail.
            var addresses = call.Addresses(modules).Union(Interlock.StopOtherProcess(call.DataRoot())).ToList();
            return call.WithLabAsync(
                addresses,
                async lab =>
                {
                    lab.Interlock.Stop(Actor.CommandLine);
                    await lab.Modules.RefreshAsync();
                    var status = lab.Interlock.Status();
                    List<string> unconfirmed = [.. status.Unknown, .. status.OnElsewhere];
                    call.Print(new { unconfirmed }, () => $"STOP was given. Modules confirmed off: {addresses.Count - unconfirmed.Count}.");
                    return unconfirmed.Count == 0
                        ? ExitStatus.Done
                        : throw new IOException($"{string.Join(", ", unconfirmed)} did not confirm. Disconnect the electrodes.");
                },
                interrupted);
        });
        return command;
    }
}
