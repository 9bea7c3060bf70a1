using BioZ.Cardio.Ecg;
using BioZ.Cardio.Variability;
using BioZ.Formats.Signals;

namespace BioZ.Cardio.Tests.PublicData;

/// <summary>Against the cardiologists' labels of the MIT-BIH Arrhythmia Database.</summary>
[Trait("Category", "Score")]
public sealed class EcgScoreTests
{
    [Theory]
    [InlineData(0, 360, 1, 99.75)]
    [InlineData(0, 125, -1, 99.75)]
    [InlineData(0, 2000, 1, 99.75)]
    [InlineData(1, 360, 1, 97.5)]
    public void Beats_are_found_within_150_ms(int lead, double rateHz, float gain, double neededF1)
    {
        var (paired, labelled, found) = (0, 0, 0);
        foreach (var file in Scoring.Files("ecg", "*.hea", 24).Select(path => SignalFile.Read(path)))
        {
            var labelsS = new Queue<double>(file.Annotations.Where(label => label.IsBeat).Select(label => label.TimeS));
            var beats = RWaveDetector.Of(file.Signals[lead].At(rateHz, gain).Samples, rateHz).Beats;
            (labelled, found) = (labelled + labelsS.Count, found + beats.Count);
            foreach (var beat in beats)
            {
                while (labelsS.TryPeek(out var missedS) && missedS < beat.TimeS - 0.15)
                {
                    labelsS.Dequeue();
                }

                paired += labelsS.TryPeek(out var labelS) && labelS <= beat.TimeS + 0.15 && labelsS.TryDequeue(out _) ? 1 : 0;
            }
        }

        var f1 = 200.0 * paired / (labelled + found);
        Scoring.Report($"lead {lead + 1}, {rateHz} Hz, gain {gain}: F1 {f1:F2} %, {labelled - paired} of {labelled} missed, "
            + $"{found - paired} false");
        Assert.InRange(f1, neededF1, 100);
    }

    [Fact]
    public void Variability_agrees_with_that_of_the_labelled_normal_beats()
    {
        var errors = new List<(double Sdnn, double Rmssd)>();
        foreach (var file in Scoring.Files("ecg", "*.hea", 24).Select(path => SignalFile.Read(path)))
        {
            var labels = file.Annotations.Where(label => label.IsBeat)
                .Select(label => new Heartbeat(label.TimeS, label.Label is "N" or "L" or "R"));
            if (HeartRateVariability.Of(labels).Value is { Quality: > 0.5 } wanted)
            {
                var found = HeartRateVariability.Of(RWaveDetector.Of(file.Signals[0].Samples, 360).Beats).Value!;
                errors.Add((Math.Abs((found.SdnnMs.Value / wanted.SdnnMs.Value) - 1),
                    Math.Abs((found.RmssdMs.Value / wanted.RmssdMs.Value) - 1)));
            }
        }

        var (sdnn, rmssd) =
            (errors.Select(error => error.Sdnn).Order().ToList(), errors.Select(error => error.Rmssd).Order().ToList());
        var middle = errors.Count / 2;
        Scoring.Report($"{errors.Count} records: SDNN off by {sdnn[middle]:P1} (worst {sdnn[^1]:P0}), "
            + $"RMSSD {rmssd[middle]:P1} ({rmssd[^1]:P0})");
        Assert.InRange(sdnn[middle], 0, 0.02);
        Assert.InRange(rmssd[middle], 0, 0.05);
    }
}
