using BioZ.Dsp.Resampling;
using BioZ.Formats.Signals;
using BioZ.Formats.Tables;

namespace BioZ.Cardio.Tests.PublicData;

internal static class Scoring
{
    public static string[] Files(string folder, string pattern, int expected)
    {
        string[] files = [.. Directory.GetFiles(Needs.Data(folder), pattern).Order()];
        Assert.True(files.Length >= expected, $"{folder} has {files.Length} of {expected} recordings.");
        return files;
    }

    /// <summary>
    /// The first or another column of a file of labels; with a word, only the rows that have it in their second.
    /// </summary>
    public static List<double> Labels(string path, int column = 0, string? word = null)
    {
        using var table = TableReader.Open(path);
        var labels = new List<double>();
        while (table.Read())
        {
            if (table.TryNumber(column, out var label) && (word is null || table[1].SequenceEqual(word)))
            {
                labels.Add(label);
            }
        }

        return labels;
    }

    public static Signal At(this Signal signal, double rateHz, float gain = 1)
    {
        var resampler = new Resampler(signal.RateHz, rateHz);
        float[] samples = rateHz == signal.RateHz
            ? signal.Samples
            : [.. resampler.Push(signal.Samples).ToArray(), .. resampler.Flush()];
        return signal with { RateHz = rateHz, Samples = Array.ConvertAll(samples, sample => gain * sample) };
    }

    public static void Report(string figure) => TestContext.Current.TestOutputHelper!.WriteLine($"Score: {figure}");
}
