using BioZ.Cardio.Breathing;
using BioZ.Cardio.Ecg;
using BioZ.Cardio.Icg;
using BioZ.Formats.Signals;

namespace BioZ.Cardio.Tests.PublicData;

/// <summary>Against the labels of PEPbench, the Clifford Lab's ICG toolbox, and BIDMC.</summary>
[Trait("Category", "Score")]
public sealed class ImpedanceScoreTests
{
    [Theory]
    [InlineData("VP_*", 500, "B", 8)]
    [InlineData("VP_*", 125, "B", 8)]
    [InlineData("VP_*", 2000, "B", 8)]
    [InlineData("EA_*", 1000, "B", 8)]
    [InlineData("EA_*", 1000, "C", 3)]
    [InlineData("EA_*", 1000, "X", 8)]
    public void Ejection_points_lie_near_their_labels(string set, double rateHz, string point, double allowedMs)
    {
        var errorsMs = new List<double>();
        foreach (var labels in Scoring.Files("icg", $"{set}_events.csv", 1))
        {
            var signals = SignalFile.Read(labels.Replace("_events", "", StringComparison.Ordinal)).Signals;
            var analysis = new ImpedanceCardiography(RWaveDetector.Of(signals[0].At(rateHz).Samples, rateHz), rateHz);
            Subject.Play((analysis.Signal, signals[1].At(rateHz).Samples));
            var foundS = analysis.Beats.Select(beat => point switch { "B" => beat.BS, "C" => beat.CS, _ => beat.XS })
                .OfType<double>();
            errorsMs.AddRange(
                Scoring.Labels(labels, word: point).Select(labelS => 1000 * foundS.Min(timeS => Math.Abs(timeS - labelS))));
        }

        var near = errorsMs.FindAll(errorMs => errorMs <= 150);
        Scoring.Report(
            $"{set} at {rateHz} Hz, {point}: {near.Count} of {errorsMs.Count} found, mean error {near.Average():F1} ms");
        Assert.InRange(near.Count, 0.97 * errorsMs.Count, errorsMs.Count);
        Assert.InRange(near.Average(), 0, allowedMs);
    }

    [Theory]
    [InlineData(125, false)]
    [InlineData(250, true)]
    public void The_breathing_rate_follows_the_annotators_in_windows_of_32_s(double rateHz, bool withEcg)
    {
        var errors = new List<double>();
        foreach (var path in Scoring.Files("breathing", "*_Signals.csv", 8))
        {
            var file = SignalFile.Read(path);
            var analysis = new BreathingAnalysis(rateHz, withEcg ? RWaveDetector.Of(file.Pick("II").Samples, 125) : null);
            Subject.Play((analysis.Signal, file.Pick("resp").At(rateHz).Samples));
            var labels = path.Replace("_Signals", "_Breaths", StringComparison.Ordinal);
            var (first, second) = (Rates(Scoring.Labels(labels, 0), 125), Rates(Scoring.Labels(labels, 1), 125));
            errors.Add(Rates([.. analysis.Breaths.Select(breath => breath.TimeS)], 1).Zip(first, second)
                .Where(rates => rates.Second > 0 && Math.Abs(rates.Second - rates.Third) <= 2)
                .Average(rates => Math.Abs(rates.First - ((rates.Second + rates.Third) / 2))));
        }

        var each = string.Join(' ', errors.Select(error => FormattableString.Invariant($"{error:F2}")));
        Scoring.Report(
            $"breathing at {rateHz} Hz, {(withEcg ? "with" : "no")} ECG: error {errors.Average():F2} a minute ({each})");
        Assert.InRange(errors.Average(), 0, 0.35);
    }

    private static IEnumerable<double> Rates(List<double> breaths, double perSecond) => Enumerable.Range(0, 15)
        .Select(window =>
            breaths.Select(breath => breath / perSecond).Where(timeS => (int)(timeS / 32) == window).Distinct().Order().ToList())
        .Select(timesS => timesS.Count > 1 ? 60 * (timesS.Count - 1) / (timesS[^1] - timesS[0]) : 0);
}
