namespace BioZ.Cardio.HeartSounds.Scoring;

/// <summary>Running sums of the samples that are numbers.</summary>
internal sealed class Moments
{
    private double _sum, _squares;

    public long Count { get; private set; }

    public double Mean => _sum / Count;

    public double Variance => (_squares / Count) - (Mean * Mean);

    public void Add(ReadOnlySpan<float> samples)
    {
        foreach (double sample in samples)
        {
            if (double.IsFinite(sample))
            {
                (_sum, _squares, Count) = (_sum + sample, _squares + (sample * sample), Count + 1);
            }
        }
    }
}
