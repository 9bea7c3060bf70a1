using System.CommandLine;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis;
using BioZ.Cardio;
using BioZ.Cardio.PulseWaves;
using BioZ.Exchange.Signals;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

internal static class BrachialAnkleCommand
{
    public static Command Create()
    {
        string[] sites = ["arm", "left", "right"];
        var signals = Array.ConvertAll(
            sites, site => RecordingCommand.SignalOption($"--{site}", $"The piezo {Where(site)}.", required: true));
        var distances = Array.ConvertAll(sites, site =>
            QuantityOption.Length(
                $"--{site}-distance", $"From the sternoclavicular joint to the piezo {Where(site)}.", required: true));
        var clock = QuantityOption.ClockError();
        var command = new RecordingCommand(
            "brachial-ankle", "Measures brachial-ankle pulse wave velocity on both sides.", [.. signals, .. distances, clock]);
        command.SetAction(call =>
        {
            var metres = Array.ConvertAll(distances, distance => distance.In(call)!.Value);
            var file = command.Read(call);
            VitalRole[] roles = [VitalRole.Arm, VitalRole.LeftAnkle, VitalRole.RightAnkle];
            var piezos = roles.Zip(signals, (role, signal) => file.PickAs(role, call.GetValue(signal))).ToArray();
            var analysis = new BrachialAnkleAnalysis(FileSignals.CommonRateHz(piezos));
            RecordingCommand.Play((analysis.Arm, piezos[0]), (analysis.LeftAnkle, piezos[1]), (analysis.RightAnkle, piezos[2]));
            var (left, right) = analysis.Summarize(metres[0], metres[1], metres[2], clock.In(call)?.Value ?? 0);

            // One side is still an answer.
            (left.HasValue ? left : right).Answer();
            call.Print(
                new { Left = Json(left), Right = Json(right) }, () => Show.Lines(("Left", Text(left)), ("Right", Text(right))));
        });
        return command;
    }

    private static string Where(string site) => site == "arm" ? "on the arm" : $"on the {site} ankle";

    private static object Json(Finding<TwoSiteResult> side) => side.HasValue ? PwvCommand.Json(side.Value) : new { side.Reason };

    private static string? Text(Finding<TwoSiteResult> side) => side.Value is { } found
        ? $"{Show.Value(found.VelocityMPerS, "m/s")}, delay {Show.Milliseconds(found.DelayS)}, "
            + $"quality {Show.Percent(found.Quality)}"
        : side.Reason;
}
