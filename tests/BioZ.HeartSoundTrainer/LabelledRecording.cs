using System.Globalization;
using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Formats.Wav;

namespace BioZ.HeartSoundTrainer;

/// <summary>
/// A stretch that the data's experts labelled. Null stands for one that they left alone, which may well hold beats.
/// </summary>
internal readonly record struct Label(double StartS, double EndS, Phase? Phase);

/// <summary>
/// A recording in the layout of the CirCor data: SUBJECT_SITE.wav, and beside it a .tsv of start, end and state.
/// </summary>
internal sealed record LabelledRecording(string Subject, int RateHz, float[] Samples, Label[] Labels)
{
    private const double ToleranceS = 0.1;

    public static LabelledRecording[] ReadAll(string folder) =>
        [.. Directory.GetFiles(folder, "*.tsv").Order(StringComparer.Ordinal).Select(Read)];

    /// <summary>The F1 score of these counts, in percent.</summary>
    public static double F1Percent(IReadOnlyCollection<(int Right, int Missed, int Wrong)> counts) =>
        200.0 * counts.Sum(count => count.Right) / counts.Sum(count => (2 * count.Right) + count.Missed + count.Wrong);

    /// <summary>Pairs centres one to one within 100 ms. A find in a stretch with no labels is neither right nor wrong.</summary>
    public (int Right, int Missed, int Wrong) Score(IEnumerable<HeartSound> found)
    {
        var unpaired = Labels.Where(label => label.Phase is Phase.S1 or Phase.S2).ToList();
        var (right, wrong) = (0, 0);
        foreach (var sound in found)
        {
            var phase = sound.Kind == HeartSoundKind.S1 ? Phase.S1 : Phase.S2;
            var index = unpaired.FindIndex(label =>
                label.Phase == phase && Math.Abs(((label.StartS + label.EndS) / 2) - sound.CentreS) <= ToleranceS);
            if (index >= 0)
            {
                unpaired.RemoveAt(index);
                right++;
            }
            else if (PhaseAt(sound.CentreS) is not null)
            {
                wrong++;
            }
        }

        return (right, unpaired.Count, wrong);
    }

    public Phase? PhaseAt(double timeS) =>
        Array.Find(Labels, label => label.Phase is not null && label.StartS <= timeS && timeS <= label.EndS).Phase;

    private static LabelledRecording Read(string labelsPath)
    {
        using var wav = WavReader.Open(Path.ChangeExtension(labelsPath, ".wav"));
        var samples = new float[wav.FrameCount];
        wav.Read(samples);
        var labels = File.ReadLines(labelsPath)
            .Select(line => Array.ConvertAll(line.Split('\t'), word => double.Parse(word, CultureInfo.InvariantCulture)))
            .Select(row => new Label(row[0], row[1], row[2] is >= 1 and <= 4 ? (Phase)(row[2] - 1) : null));
        return new LabelledRecording(Path.GetFileName(labelsPath).Split('_')[0], wav.SampleRateHz, samples, [.. labels]);
    }
}
