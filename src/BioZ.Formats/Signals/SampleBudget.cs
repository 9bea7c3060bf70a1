namespace BioZ.Formats.Signals;

/// <summary>Hands out the sample arrays of one file, and refuses a file that would not fit in memory.</summary>
internal sealed class SampleBudget(string path)
{
    public const long MaxSamples = 500_000_000;
    public const int MaxSignals = 4096;

    private double _taken;

    /// <summary>An array with every sample missing.</summary>
    public float[] Take(double count)
    {
        Check(count);
        _taken += count;
        var samples = GC.AllocateUninitializedArray<float>((int)count);
        Array.Fill(samples, float.NaN);
        return samples;
    }

    /// <summary>Refuses at once what would be refused later.</summary>
    public void Check(double count)
    {
        if (!(_taken + count <= MaxSamples))
        {
            throw new InvalidDataException(
                $"{Path.GetFileName(path)} spans more than {MaxSamples / 1_000_000} million samples, gaps included: "
                + "split it into parts.");
        }
    }
}
