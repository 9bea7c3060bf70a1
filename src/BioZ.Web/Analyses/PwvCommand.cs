using System.CommandLine;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis;
using BioZ.Cardio.PulseWaves;
using BioZ.Exchange.Signals;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

internal static class PwvCommand
{
    public static Command Create()
    {
        var from = RecordingCommand.SignalOption("--from", "The site nearer the heart.", required: true);
        var to = RecordingCommand.SignalOption("--to", "The far site.", required: true);
        var distance = QuantityOption.Length("--distance", "Between the sites.", required: true);
        var method = new Option<DelayMethod>("--method") { Description = "How the delay is found; phase by default." };
        var ecg = RecordingCommand.SignalOption("--ecg", "An ECG whose R waves gate the phase and correlation methods.");
        var clock = QuantityOption.ClockError();
        var command = new RecordingCommand(
            "pwv", "Measures pulse wave velocity between two sites.", from, to, distance, method, ecg, clock);
        command.SetAction(call =>
        {
            var distanceM = distance.In(call)!.Value;
            var file = command.Read(call);
            var (near, far) = (file.PickAs(VitalRole.Near, call.GetValue(from)), file.PickAs(VitalRole.Far, call.GetValue(to)));
            var rWaves = call.GetValue(ecg) is { } lead ? RecordingCommand.RWaves(file.PickAs(VitalRole.Ecg, lead)) : null;
            var analysis = new TwoSiteAnalysis(FileSignals.CommonRateHz(near, far), call.GetValue(method), rWaves);
            RecordingCommand.Play((analysis.Near, near), (analysis.Far, far));
            var result = analysis.Summarize(distanceM, clock.In(call)?.Value ?? 0).Answer();
            var band = result.Spectrum.Where(point => point.IsUsed).Select(point => Quantity.Format(point.FrequencyHz, "Hz", 2))
                .ToList();
            call.Print(Json(result), () => Show.Lines(
                ("Delay", Show.Milliseconds(result.DelayS)),
                ("Velocity",
                    Show.Value(result.VelocityMPerS, distanceM.Uncertainty > 0 ? "m/s" : "m/s, if the distance is exact")),
                ("Coherent band", band.Count > 0 ? $"{band[0]} to {band[^1]}" : null),
                ("Pulses", result.Arrivals.Count > 0
                    ? $"{result.Arrivals.Count(pair => pair.IsKept)} of {result.Arrivals.Count} kept"
                    : null),
                ("Quality", Show.Percent(result.Quality))));
        });
        return command;
    }

    public static object Json(TwoSiteResult result) => new
    {
        DelayS = result.DelayS.Value,
        DelayUncertaintyS = result.DelayS.Uncertainty,
        VelocityMPerS = result.VelocityMPerS.Value,
        VelocityUncertaintyMPerS = result.VelocityMPerS.Uncertainty,
        result.Quality,
        result.Arrivals,
        result.Spectrum,
    };
}
