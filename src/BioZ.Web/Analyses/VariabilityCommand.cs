using System.CommandLine;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis;
using BioZ.Cardio.Variability;
using BioZ.Exchange.Signals;
using BioZ.Formats.Signals;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

internal static class VariabilityCommand
{
    public static Command Create()
    {
        var signal = RecordingCommand.SignalOption("--signal", "The ECG lead; by default the first that is named like one.");
        var annotator = RecordingCommand.SignalOption(
            "--annotator", "Takes the beats from this WFDB annotation file, such as atr.");
        var command = new RecordingCommand("variability", "Measures heart-rate variability.", signal, annotator);
        command.SetAction(call =>
        {
            var name = call.GetValue(annotator);
            var lead = name is null ? command.Read(call).PickAs(VitalRole.Ecg, call.GetValue(signal)) : null;
            var beats = lead is null ? LabelledBeats.Read(command.PathIn(call), name!, Terminal.Warn) : Detected(lead);
            var found = HeartRateVariability.Of(beats).Answer();
            var spectrum = found.Spectrum.Value;
            var json = new
            {
                Signal = lead?.Name,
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
                ("Signal", lead?.Name),
                ("Heart rate", Show.Value(found.HeartRatePerMin, "a minute")),
                ("SDNN", Show.Value(found.SdnnMs, "ms")),
                ("RMSSD", Show.Value(found.RmssdMs, "ms")),
                ("pNN50", Show.Value(found.Pnn50Percent, "% of the normal intervals")),
                ("SD1, SD2", $"{Show.Value(found.Sd1Ms, "ms")}, {Show.Value(found.Sd2Ms, "ms")}"),
                ("Spectrum", found.Spectrum.Reason),
                ("VLF power", spectrum is null ? null : Power(spectrum.VeryLowMs2) ?? "needs 4.5 minutes of normal intervals"),
                ("LF power", spectrum is null ? null : Power(spectrum.LowMs2) ?? "needs 2 minutes of normal intervals"),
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
}
