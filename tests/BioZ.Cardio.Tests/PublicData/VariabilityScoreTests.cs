using BioZ.Cardio.Ecg;
using BioZ.Cardio.Variability;
using BioZ.Formats.Signals;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.Tests.PublicData;

/// <summary>Variability from the ECG, against the plain definitions applied to the MIT-BIH cardiologists' labels.</summary>
[Trait("Category", "Score")]
public sealed class VariabilityScoreTests
{
    private static readonly Errors Usual = new(MeanPercent: 1, SdnnPercent: 5, RmssdPercent: 5, Pnn50Points: 2);

    // The records that are known to be worse. docs/validation.md gives the figures and the causes.
    private static readonly Dictionary<string, Errors> Known = new()
    {
        ["102"] = Usual with { SdnnPercent = 17, RmssdPercent = 33, Pnn50Points = 6 },
        ["106"] = Usual with { RmssdPercent = 18 },
        ["107"] = Usual with { SdnnPercent = 6, RmssdPercent = 6 },
        ["108"] = Usual with { SdnnPercent = 11, RmssdPercent = 18, Pnn50Points = 3 },
        ["114"] = Usual with { MeanPercent = 5 },
        ["201"] = new(4, 15, 27, 11),
        ["203"] = new(2, 19, 30, 22),
        ["207"] = Usual with { MeanPercent = 3, SdnnPercent = 52 },
        ["208"] = Usual with { SdnnPercent = 9, RmssdPercent = 11 },
        ["209"] = Usual with { MeanPercent = 4, SdnnPercent = 115, RmssdPercent = 13 },
        ["220"] = Usual with { SdnnPercent = 23, RmssdPercent = 12 },
        ["223"] = Usual with { SdnnPercent = 49, RmssdPercent = 130, Pnn50Points = 9 },
    };

    [Fact]
    public void Every_record_agrees_with_its_labelled_beats() => Assert.All(Scoring.Files("ecg", "*.hea", 24), path =>
    {
        var (record, file) = (Path.GetFileNameWithoutExtension(path), SignalFile.Read(path));
        var intervalsMs = LabelledIntervalsMs(file);
        var normalMs = intervalsMs.OfType<double>().ToList();
        var stepsMs = intervalsMs.Zip(intervalsMs.Skip(1), (first, next) => next - first).OfType<double>().ToList();

        var found = HeartRateVariability.Of(RWaveDetector.Of(file.Signals[0].Samples, 360).Beats).Value!;

        var errors = new Errors(
            Percent(found.MeanIntervalMs, normalMs.Mean()), Percent(found.SdnnMs, normalMs.StandardDeviation()),
            Percent(found.RmssdMs, stepsMs.RootMeanSquare()),
            found.Pnn50Percent - (100.0 * stepsMs.Count(stepMs => Math.Abs(stepMs) > 50.001) / normalMs.Count));
        var allowed = Known.GetValueOrDefault(record, Usual);
        Scoring.Report($"record {record}: mean interval {errors.MeanPercent:F1} %, SDNN {errors.SdnnPercent:F1} %, "
            + $"RMSSD {errors.RmssdPercent:F1} %, pNN50 {errors.Pnn50Points:F1} points");
        Assert.Equal(0, errors.MeanPercent, allowed.MeanPercent);
        Assert.Equal(0, errors.SdnnPercent, allowed.SdnnPercent);
        Assert.Equal(0, errors.RmssdPercent, allowed.RmssdPercent);
        Assert.Equal(0, errors.Pnn50Points, allowed.Pnn50Points);
    });

    private static double Percent(Estimate found, double wanted) => 100 * ((found.Value / wanted) - 1);

    /// <summary>Null for an interval that does not lie between two sinus beats, or in a paced record, two paced beats.</summary>
    private static List<double?> LabelledIntervalsMs(SignalFile file)
    {
        // A blocked P wave, a flutter wave and an artefact that looks like a QRS complex also end a normal interval.
        var labels = file.Annotations.Where(label => label.IsBeat || label.Label is "x" or "!" or "|").ToList();
        string[] normal = 2 * labels.Count(label => label.Label == "/") > labels.Count ? ["/"] : ["N", "L", "R"];
        var intervalsMs = labels.Zip(labels.Skip(1), (first, next) =>
            normal.Contains(first.Label) && normal.Contains(next.Label) ? 1000 * (next.TimeS - first.TimeS) : (double?)null);

        // A far longer one is a stretch that could not be labelled.
        var longestMs = 1.8 * intervalsMs.Median();
        return [.. intervalsMs.Select(intervalMs => intervalMs <= longestMs ? intervalMs : null)];
    }

    private sealed record Errors(double MeanPercent, double SdnnPercent, double RmssdPercent, double Pnn50Points);
}
