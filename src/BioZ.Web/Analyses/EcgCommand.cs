using System.CommandLine;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis;
using BioZ.Cardio.Ecg;
using BioZ.Cardio.Streaming;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Analyses;

internal static class EcgCommand
{
    public static Command Create()
    {
        var signal = RecordingCommand.SignalOption("--signal", "The ECG lead; by default the first that is named like one.");
        var command = new RecordingCommand("ecg", "Finds R waves and pacemaker pulses.", signal);
        command.SetAction(call =>
        {
            var lead = command.Read(call).PickAs(VitalRole.Ecg, call.GetValue(signal));
            var ecg = RecordingCommand.RWaves(lead);
            var summary = ecg.Summarize().Answer();
            var json = new
            {
                Signal = lead.Name,
                BeatsS = TimesOf(_ => true),
                summary.HeartRatePerMin,
                summary.Quality,
                AtypicalBeatsS = TimesOf(beat => !beat.IsTypical),
                ecg.PacemakerPulsesS,
                ecg.Gaps,
                ecg.Unreadable,
                ecg.Flutter,
            };
            call.Print(json, () => Show.Lines(
                ("Signal", lead.Name),
                ("Beats", $"{summary.Beats}, of which {json.AtypicalBeatsS.Length} have an atypical shape"),
                ("Heart rate", Show.Value(summary.HeartRatePerMin, "a minute")),
                ("Pacemaker pulses", ecg.PacemakerPulsesS.Count > 0 ? $"{ecg.PacemakerPulsesS.Count}" : null),
                ("Gaps", Total(ecg.Gaps)),
                ("Unreadable", Total(ecg.Unreadable)),
                ("Flutter or motion", Total(ecg.Flutter)),
                ("Quality", Show.Percent(summary.Quality))));

            double[] TimesOf(Func<RWave, bool> isWanted) =>
                [.. ecg.Beats.Where(isWanted).Select(beat => Math.Round(beat.TimeS, 5))];
        });
        return command;
    }

    private static string? Total(IReadOnlyList<TimeRange> ranges) => ranges.Count == 0
        ? null
        : $"{Show.Value(ranges.Sum(range => range.EndS - range.StartS), "s")} in all, "
            + $"first at {Show.Value(ranges[0].StartS, "s")}";
}
