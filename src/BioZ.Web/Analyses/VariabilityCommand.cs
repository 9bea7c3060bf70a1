using System.CommandLine;
using BioZ.Cardio.Variability;
using BioZ.Formats.Signals;
using BioZ.Impedance;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

internal static class VariabilityCommand
{
    public static Command Create()
    {
        var signal = RecordingCommand.SignalOption("--signal", "The ECG lead; by default the first signal.");
        var annotator = RecordingCommand.SignalOption(
            "--annotator", "Takes the beats from this WFDB annotation file, such as atr.");
        var command = new RecordingCommand("variability", "Measures heart-rate variability.", signal, annotator);
        command.SetAction(call =>
        {
            var file = command.Read(call);
            var beats = call.GetValue(annotator) is { } name ? Labelled(file, name) : Detected(file.Pick(call.GetValue(signal)));
            var found = HeartRateVariability.Of(beats).Answer();
            var spectrum = found.Spectrum.Value;
            var json = new
            {
                found.HeartRatePerMin,
                MeanIntervalMs = found.MeanIntervalMs.Value,
                SdnnMs = found.SdnnMs.Value,
                SdnnUncertaintyMs = found.SdnnMs.Uncertainty,
                RmssdMs = found.RmssdMs.Value,
                RmssdUncertaintyMs = found.RmssdMs.Uncertainty,
                found.Pnn50Percent,
                found.Sd1Ms,
                found.Sd2Ms,
                found.Quality,
                Spectrum = spectrum,
                NoSpectrumReason = found.Spectrum.Reason,
                found.Tachogram,
                found.Poincare,
            };
            call.Print(json, () => Show.Lines(
                ("Heart rate", Show.Value(found.HeartRatePerMin, "a minute")),
                ("SDNN", Show.Value(found.SdnnMs, "ms")),
                ("RMSSD", Show.Value(found.RmssdMs, "ms")),
                ("pNN50", Show.Value(found.Pnn50Percent, "%")),
                ("SD1, SD2", $"{Show.Value(found.Sd1Ms, "ms")}, {Show.Value(found.Sd2Ms, "ms")}"),
                ("Spectrum", found.Spectrum.Reason),
                ("VLF power", Power(spectrum?.VeryLowMs2)),
                ("LF power", Power(spectrum?.LowMs2)),
                ("HF power", Power(spectrum?.HighMs2)),
                ("LF/HF", spectrum?.LowOverHigh is { } ratio ? Show.Value(ratio, "") : null),
                ("Normal intervals", $"{Show.Percent(found.Quality)} of {found.Tachogram.Count}")));
        });
        return command;
    }

    private static string? Power(double? ms2) => ms2 is { } power ? Show.Value(power, "ms²") : null;

    private static IEnumerable<Heartbeat> Detected(Signal lead)
    {
        var ecg = RecordingCommand.RWaves(lead);
        ecg.Summarize().Answer();
        return ecg.Beats.Select(Heartbeat.Of);
    }

    private static IEnumerable<Heartbeat> Labelled(SignalFile file, string annotator)
    {
        var beats = file.Annotations.Where(label => label.IsBeat
            && label.Annotator.Equals(annotator, StringComparison.OrdinalIgnoreCase)).ToList();
        var gaps = file.Signals.Take(1).SelectMany(signal => signal.Gaps()).ToList();

        // A beat with a bundle branch block still starts in the sinus node.
        return beats.Count > 0
            ? beats.Select((beat, index) => new Heartbeat(beat.TimeS, beat.Label is "N" or "L" or "R" or "B",
                index > 0 && gaps.Exists(gap => gap.StartS < beat.TimeS && gap.StartS + gap.DurationS > beats[index - 1].TimeS)))
            : throw new InvalidRequestException(
                $"The record has no beat labels in a '.{annotator}' file: put one beside its header.");
    }
}
