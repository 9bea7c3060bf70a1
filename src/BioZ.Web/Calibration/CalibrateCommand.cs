using System.CommandLine;
using BioZ.Acquisition.Calibration;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Web.CommandLine;
using BioZ.Web.Runs;

namespace BioZ.Web.Calibration;

/// <summary><c>bioz calibrate</c>.</summary>
internal static class CalibrateCommand
{
    public static Command Create()
    {
        var (modules, tones) = (CommandLab.ModuleOption(required: true), CommandLab.ToneOption(required: false));
        var command = new Command("calibrate", "Calibrates modules on their fixtures, for the given tones or the whole band.")
        {
            modules, tones, SiteOptions.Channels, DataOption.Option,
        };
        command.SetAction((call, interrupted) =>
        {
            var addresses = call.Addresses(modules);
            var request = new CalibrationRequest([.. addresses.Select(address => address.ToString())])
            {
                Tones = call.Tones(tones),
                Channels = call.ChannelList(),
            };
            return call.WithLabAsync(
                addresses,
                async lab => Report(call, await lab.Calibrator.CalibrateAsync(Actor.CommandLine, request)
                    .WithProgressAsync(() => lab.Calibrator.Progress is { } now ? $"{100 * now.Fraction:0} %  {now.Step}" : "")),
                interrupted);
        });
        return command;
    }

    private static int Report(ParseResult call, IReadOnlyList<CalibrationRecord> records)
    {
        var calibrations = records.Select(CalibrationSummary.Of).ToList();
        call.Print(new { calibrations }, () => string.Join('\n', calibrations));
        return records.FirstOrDefault(record => record.Failure is not null) is { } failed
            ? throw new IOException(
                $"The calibration of {failed.SerialNumber}, channel {failed.Channel}, failed. {failed.Failure}")
            : ExitStatus.Done;
    }
}
