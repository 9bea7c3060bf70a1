namespace BioZ.Formats.Signals;

/// <summary>Hands out the sample arrays of one file, and refuses a file that would not fit in memory.</summary>
internal sealed class SampleBudget(string path)
{
    public const long MaxSamples = 500_000_000;
    public const int MaxSignals = 4096;

    // A gap takes as much memory as samples do. These keep one wrong time or length in a small file from taking gigabytes.
    private const long AlwaysAllowedSamples = 50_000_000;
    private const int MaxSpanOverSamples = 100;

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

    /// <summary>Refuses a file that would be almost nothing but gaps.</summary>
    /// <param name="spanned">The samples of all signals, gaps included.</param>
    /// <param name="held">Those that the file really holds.</param>
    /// <param name="cause">Names the place in the file that makes it so long, and the cure.</param>
    public void CheckGaps(double spanned, double held, string cause)
    {
        if (!(spanned <= Math.Max(AlwaysAllowedSamples, MaxSpanOverSamples * held)))
        {
            throw new InvalidDataException(FormattableString.Invariant(
                $"{Path.GetFileName(path)} holds {held:0} samples, but spans {spanned / 1e6:G4} million with its gaps. {cause}"));
        }

        Check(spanned);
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
