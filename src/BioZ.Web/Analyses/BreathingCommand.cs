using System.CommandLine;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis;
using BioZ.Cardio.Breathing;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

internal static class BreathingCommand
{
    public static Command Create()
    {
        var signal = RecordingCommand.SignalOption(
            "--signal", "The chest impedance; by default the first signal that is named like one.");
        var ecg = RecordingCommand.SignalOption("--ecg", "An ECG to lock to; without it, beats are found in the impedance.");
        var waves = new Option<bool>("--waves") { Description = "Adds the separated breathing and heartbeat to the JSON." };
        var command = new RecordingCommand(
            "breathing", "Separates breathing from heartbeat, and finds the breaths.", signal, ecg, waves);
        command.SetAction(call =>
        {
            var file = command.Read(call);
            var lead = call.GetValue(ecg) is { } name ? file.PickAs(VitalRole.Ecg, name) : null;
            var impedance = file.PickAs(VitalRole.Breathing, call.GetValue(signal), lead);
            var rWaves = lead is null ? null : RecordingCommand.RWaves(lead);
            if (rWaves?.Summarize().Reason is { } reason)
            {
                Terminal.Warn($"The ECG is not used. {reason}");
            }

            List<SeparatedWaves>? parts = call.GetValue(waves) ? [] : null;
            var analysis = new BreathingAnalysis(impedance.RateHz, rWaves, part => parts?.Add(part));
            RecordingCommand.Play((analysis.Signal, impedance));
            var summary = analysis.Summarize().Answer();
            var json = new
            {
                Signal = impedance.Name,
                BreathsS = analysis.Breaths.Select(breath => Math.Round(breath.TimeS, 3)),
                RatePerMin = summary.RatePerMin.Value,
                RateUncertaintyPerMin = summary.RatePerMin.Uncertainty,
                summary.Quality,
                analysis.Signal.Gaps,
                Waves = parts,
            };
            call.Print(json, () => Show.Lines(
                ("Signal", impedance.Name),
                ("Breaths", $"{summary.Breaths}"),
                ("Breathing rate", Show.Value(summary.RatePerMin, "a minute")),
                ("Quality", Show.Percent(summary.Quality))));
        });
        return command;
    }
}
