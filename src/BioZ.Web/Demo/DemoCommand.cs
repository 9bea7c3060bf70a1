using System.CommandLine;
using BioZ.Acquisition;
using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Emulator;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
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
    private const int MaxWholeBandModules = 4;
    private const double ShareOfLimit = 0.6;

    private static readonly double[] FrequenciesHz = [5e3, 11e3, 23e3, 47e3, 97e3, 199e3, 401e3, 797e3];
    private static readonly Actor Presenter = new("demo", Roles.Any);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);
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
            new VirtualRackOptions { Count = count, FirstSerial = 1, MdnsPort = mdnsPort }, stop);
        await using var dashboard = await Dashboard.StartAsync(
            new DashboardOptions(call.GetValue(DataOption.Option) ?? $"{DataFolder.DefaultRoot}-demo")
            {
                Urls = call.GetValue(ServeCommand.UrlsOption),
                BehindProxy = call.GetValue(ServeCommand.BehindProxyOption),
                Acquisition = new AcquisitionOptions(mdnsPort) { RestoresTypedAddresses = false },
            },
            stop);

        await StartMeasuringAsync(dashboard.Services.GetRequiredService<Laboratory>(), count, stop).WaitAsync(stop);
        var link = dashboard.Services.GetRequiredService<SignInLinks>().Create(Presenter.Name, Presenter.Roles);
        var url = new Uri(dashboard.Address, link);
        call.Print(new { url }, () => $"Virtual modules are measuring, until you press Ctrl+C. Sign in with this link:\n{url}");
        await dashboard.WaitForShutdownAsync(stop);
    }

    private static async Task StartMeasuringAsync(Laboratory lab, int count, CancellationToken stop)
    {
        Terminal.Progress("Finding the modules…");
        await WaitAsync(
            () => lab.Modules.List(Presenter).Count(module => module.IsReachable) == count,
            "The virtual modules were not found", stop);
        var modules = lab.Modules.List(Presenter).Select(module => module.Facts!).ToList();
        var sharePerTone = ShareOfLimit / Math.Sqrt(FrequenciesHz.Length * count);
        var request = new RunRequest(
            [.. modules.Select(module => new SiteRequest(module.Id))],
            [.. FrequenciesHz.Select((hertz, index) => new Tone(
                hertz, Math.Round(sharePerTone * PatientCurrentLimit.AmperesRmsAt(hertz), 7),
                180 * index * index / FrequenciesHz.Length % 360))])
        {
            SeparateSamples = count > MaxWholeBandModules,
            Transfer = count <= MaxWholeBandModules,
        };

        // Every time, since the modules have just been switched on and are at another temperature.
        var calibration = new CalibrationRequest([.. modules.Select(module => module.Id)])
        {
            Tones = request.SeparateSamples ? request.Tones : [],
        };
        await lab.Calibrator.CalibrateAsync(Presenter, calibration)
            .WithProgressAsync(() => $"Calibrating: {100 * lab.Calibrator.Progress?.Fraction:0} %");
        Terminal.Progress("Waiting for the clocks to lock…");
        await WaitAsync(() => ShareOneGrandmaster(lab), "The virtual modules' clocks did not lock", stop);
        await lab.Experiment.StartAsync(Presenter, request);
        Terminal.Progress("");
    }

    private static bool ShareOneGrandmaster(Laboratory lab) => lab.Modules.List(Presenter)
        .Select(module => module.Clock is { IsLocked: true } clock ? clock.Grandmaster : null).Distinct().ToList() is [not null];

    private static async Task WaitAsync(Func<bool> isDone, string otherwise, CancellationToken stop)
    {
        for (var deadline = DateTime.UtcNow + Patience; !isDone();)
        {
            if (DateTime.UtcNow > deadline)
            {
                throw new TimeoutException($"{otherwise}. Check that loopback allows multicast.");
            }

            await Task.Delay(50, stop);
        }
    }
}
