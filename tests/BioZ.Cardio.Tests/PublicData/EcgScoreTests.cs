using BioZ.Cardio.Ecg;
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
}
