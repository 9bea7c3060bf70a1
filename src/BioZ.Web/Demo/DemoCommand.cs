using System.CommandLine;
using BioZ.Acquisition;
using BioZ.Emulator;
using BioZ.Impedance;
using BioZ.Lxi.Mdns;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Web.Accounts;
using BioZ.Web.CommandLine;
using BioZ.Web.Hosting;

namespace BioZ.Web.Demo;

/// <summary><c>bioz demo</c>: the real dashboard, which finds, calibrates and starts virtual modules like any others.</summary>
internal static class DemoCommand
{
    private const int MaxModules = 64;

    private static readonly Option<int> Modules =
        new("--modules") { Description = "How many virtual modules.", DefaultValueFactory = _ => 3 };

    public static Command Create()
    {
        var command = new Command("demo", "Runs the dashboard with virtual modules, calibrated and measuring.")
        {
            ServeCommand.UrlsOption, ServeCommand.BehindProxyOption, Modules, DataOption.Option,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult call, CancellationToken stop)
    {
        var count = call.GetValue(Modules) is >= 1 and <= MaxModules and var given
            ? given
            : throw new InvalidRequestException($"Give --modules from 1 to {MaxModules}.");

        // A private mDNS port and a folder of its own keep the demo away from a lab's modules and data.
        var mdnsPort = MdnsPort.PickPrivate();
        Terminal.Progress("Starting…");
        await using var rack = await VirtualRack.StartAsync(
            new() { Count = count, Subject = DemoExperiment.SubjectFor(count), FirstSerial = 1, MdnsPort = mdnsPort }, stop);
        await using var dashboard = await Dashboard.StartAsync(
            new DashboardOptions(call.GetValue(DataOption.Option) ?? $"{DataFolder.DefaultRoot}-demo")
            {
                Urls = call.GetValue(ServeCommand.UrlsOption),
                BehindProxy = call.GetValue(ServeCommand.BehindProxyOption),
                Acquisition = new AcquisitionOptions(mdnsPort) { RestoresTypedAddresses = false },
            },
            stop);

        await DemoExperiment.StartAsync(dashboard.Services.GetRequiredService<Laboratory>(), count, stop).WaitAsync(stop);
        var links = dashboard.Services.GetRequiredService<SignInLinks>();
        var url = new Uri(dashboard.Address, links.Offer(DemoExperiment.Presenter.Name, Roles.Any));
        foreach (var role in RoleNames.Each)
        {
            links.Offer($"{DemoExperiment.Presenter.Name}-{role.Text()}", role);
        }

        call.Print(new { url }, () => $"Virtual modules are measuring, until you press Ctrl+C. Sign in with this link:\n{url}");
        await dashboard.WaitForShutdownAsync(stop);
    }
}
