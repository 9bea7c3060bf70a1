using System.CommandLine;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis;
using BioZ.Analysis.Vitals;
using BioZ.Cardio.PulseWaves;
using BioZ.Formats.Signals;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

internal static class TransitCommand
{
    public static Command Create()
    {
        var ecg = RecordingCommand.SignalOption("--ecg", "The ECG lead.", required: true);
        var pulse = RecordingCommand.SignalOption("--pulse", "The pulse, of either sign.", required: true);
        var inverted =
            new Option<bool?>("--inverted") { Description = "The pulse's sign; by default it is found from its shape." };
        var delay = new QuantityOption(
            "--search-delay", "s", 0, 1, "From the R wave to the start of the peak search; by default 100ms or 200ms.");
        var farFile =
            new Option<string>("--far-file") { Description = "A recording from further along the artery.", HelpName = "FILE" };
        var farPulse = RecordingCommand.SignalOption(
            "--far-pulse", "The pulse further along the artery; by default named as --pulse.");
        var farDelay = new QuantityOption("--far-search-delay", "s", 0, 1, "For the far pulse; by default as --search-delay.");
        var distance = QuantityOption.Length("--distance", "Between the two sites, for a velocity.");
        var clock = QuantityOption.ClockError();
        var command = new RecordingCommand(
            "transit", "Measures pulse transit time from the R wave, and velocity from two of them.",
            ecg, pulse, inverted, delay, farFile, farPulse, farDelay, distance, clock);
        command.SetAction(call =>
        {
            var distanceM = distance.In(call);
            if (distanceM.HasValue != ((call.GetValue(farFile) ?? call.GetValue(farPulse)) is not null))
            {
                throw new InvalidRequestException(
                    "A velocity needs --distance and a second site: give --far-file or --far-pulse with it.");
            }

            var file = command.Read(call);
            var near = Measure(file, call.GetValue(pulse), delay.In(call)?.Value);
            var far = distanceM is null ? null : Measure(
                call.GetValue(farFile) is { } path ? command.Read(call, path) : file,
                call.GetValue(farPulse) ?? call.GetValue(pulse),
                (farDelay.In(call) ?? delay.In(call))?.Value);
            var velocity = far is null ? null : near.VelocityTo(far, distanceM!.Value).Answer();
            var json = new
            {
                Near = Json(near),
                Far = far is null ? null : Json(far),
                VelocityMPerS = velocity?.VelocityMPerS.Value,
                VelocityUncertaintyMPerS = velocity?.VelocityMPerS.Uncertainty,
            };
            call.Print(json, () => Show.Lines(
                ("Transit time", Text(near)),
                ("To the far site", far is null ? null : Text(far)),
                ("Velocity", velocity is null ? null : Show.Value(velocity.VelocityMPerS, "m/s"))));

            TransitTime Measure(SignalFile recording, string? name, double? delayS)
            {
                var rWaves = RecordingCommand.RWaves(recording.PickAs(VitalRole.Ecg, call.GetValue(ecg)));
                var signal = recording.PickAs(VitalRole.Pulse, name);
                var analysis = PulseAnalyses.NewTransit(rWaves, signal.RateHz, delayS);
                RecordingCommand.Play((analysis.Signal, signal));
                var found = analysis.Summarize(clock.In(call)?.Value ?? 0, isInverted: call.GetValue(inverted)).Answer();
                if (found.Warning is { } warning)
                {
                    Terminal.Warn($"{signal.Name}: {warning}");
                }

                return found;
            }
        });
        return command;
    }

    private static string Text(TransitTime transit) =>
        $"{Show.Milliseconds(transit.MeanS)}, SD {Show.Milliseconds(transit.StandardDeviationS)}, "
        + $"{transit.Kept} of {transit.Beats.Count} "
        + $"beats kept, quality {Show.Percent(transit.Quality)}{(transit.IsInverted ? ", pulse inverted" : "")}";

    private static object Json(TransitTime transit) => new
    {
        TransitS = transit.MeanS.Value,
        TransitUncertaintyS = transit.MeanS.Uncertainty,
        transit.StandardDeviationS,
        transit.Kept,
        transit.Quality,
        transit.IsInverted,
        transit.Warning,
        Beats = transit.Beats.Select(beat => new { rS = beat.RS, beat.PeakS, beat.Verdict }),
    };
}
