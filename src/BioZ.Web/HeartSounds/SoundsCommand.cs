using System.CommandLine;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis;
using BioZ.Cardio.HeartSounds;
using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Cardio.Variability;
using BioZ.Exchange.HeartSounds;
using BioZ.Formats.Wav;
using BioZ.Web.Analyses;
using BioZ.Web.CommandLine;

namespace BioZ.Web.HeartSounds;

internal static class SoundsCommand
{
    public static Command Create()
    {
        var signal = RecordingCommand.SignalOption("--signal", "The main microphone; by default the first named like one.");
        var reference = RecordingCommand.SignalOption(
            "--reference", "The room's microphone. A stereo WAV's right channel is taken unless a signal is named.");
        var ecg = RecordingCommand.SignalOption("--ecg", "An ECG lead in the same file, for the time from R to S1.");
        var command = new RecordingCommand("sounds", "Finds S1, S2 and the heart rate in a sound.", signal, reference, ecg);
        command.SetAction(call =>
        {
            var (mainName, referenceName, ecgName) = (call.GetValue(signal), call.GetValue(reference), call.GetValue(ecg));
            var path = command.PathIn(call);
            if ((mainName ?? referenceName ?? ecgName) is null && path.EndsWith(".wav", StringComparison.OrdinalIgnoreCase))
            {
                using var wav = WavReader.Open(path);
                Print(call, signal: null, Detect(Microphones.In(wav)), timing: null);
                return;
            }

            var file = command.Read(call);
            var lead = ecgName is null ? null : file.PickAs(VitalRole.Ecg, ecgName);
            var main = file.PickAs(VitalRole.Sound, mainName, lead);
            var sounds = Detect(Microphones.Of(main, referenceName is null ? null : file.PickAs(VitalRole.Room, referenceName)));
            var timing = lead is null ? null : SoundTiming.Of(RecordingCommand.RWaves(lead).Beats, sounds.Sounds);
            WarnOf(timing?.Reason);
            Print(call, main.Name, sounds, timing?.Value);
        });
        return command;
    }

    private static HeartSoundDetector Detect(Microphones sound)
    {
        WarnOf(sound.Warnings);
        var analysis = new HeartSoundAnalysis(sound.RateHz, sound.HasReference);
        sound.Play(
            (main, reference) => analysis.Push(main, reference),
            share => Terminal.Progress($"Analysing: {Show.Percent(share)}"),
            CancellationToken.None);
        analysis.Finish();
        Terminal.Progress("");
        WarnOf(analysis.ReferenceIsUseless ? "The reference is silent or a copy of the main signal: it is not used." : null);
        return analysis.Detector;
    }

    /// <summary>A recording with no heart in it still has an answer: which stretches are unusable.</summary>
    private static void Print(ParseResult call, string? signal, HeartSoundDetector found, SoundTiming? timing)
    {
        var finding = found.Summarize();
        WarnOf(finding.Reason);
        var (summary, variability) = (finding.Value, HeartRateVariability.Of(found.Heartbeats).Value);
        var json = new
        {
            Signal = signal,
            S1S = CentresOf(HeartSoundKind.S1),
            S2S = CentresOf(HeartSoundKind.S2),
            summary?.HeartRatePerMin,
            S1ToS2S = summary?.S1ToS2S.Value,
            RToS1S = timing?.RToS1S.Value,
            RToS2S = timing?.RToS2S?.Value,
            SdnnMs = variability?.SdnnMs.Value,
            RmssdMs = variability?.RmssdMs.Value,
            variability?.Spectrum.Value?.VeryLowMs2,
            variability?.Spectrum.Value?.LowMs2,
            variability?.Spectrum.Value?.HighMs2,
            Quality = summary?.Quality ?? 0,
            found.Gaps,
            found.Unusable,
        };
        call.Print(json, () => Show.Lines(
            ("Signal", signal),
            ("Sounds", $"{json.S1S.Length} S1 and {json.S2S.Length} S2"),
            ("Heart rate", summary is null ? null : Show.Value(summary.HeartRatePerMin, "a minute")),
            ("S1 to S2", summary is null ? null : Show.Milliseconds(summary.S1ToS2S)),
            ("R to S1", timing is null ? null : Show.Milliseconds(timing.RToS1S)),
            ("R to S2", timing?.RToS2S is { } toS2 ? Show.Milliseconds(toS2) : null),
            ("SDNN", variability is null ? null : Show.Value(variability.SdnnMs, "ms")),
            ("RMSSD", variability is null ? null : Show.Value(variability.RmssdMs, "ms")),
            ("LF/HF", variability?.Spectrum.Value?.LowOverHigh is { } ratio ? Show.Value(ratio, "") : null),
            ("Gaps", found.Gaps.Count > 0 ? Show.Value(found.Gaps.Sum(gap => gap.EndS - gap.StartS), "s") : null),
            ("Unusable", Show.Value(found.Unusable.Sum(range => range.EndS - range.StartS), "s")),
            ("Quality", Show.Percent(json.Quality))));

        double[] CentresOf(HeartSoundKind kind) =>
            [.. found.Sounds.Where(sound => sound.Kind == kind).Select(sound => Math.Round(sound.CentreS, 4))];
    }

    private static void WarnOf(params IEnumerable<string?> sentences) =>
        sentences.OfType<string>().ToList().ForEach(Terminal.Warn);
}
