namespace BioZ.Formats.Signals;

/// <summary>One evenly sampled signal, starting at the start of its file.</summary>
/// <param name="Unit">As the file states it; empty if it does not.</param>
/// <param name="Samples">In <paramref name="Unit"/>; NaN where the file has no valid sample.</param>
public sealed record Signal(string Name, string Unit, double RateHz, float[] Samples)
{
    public double DurationS => Samples.Length / RateHz;

    /// <summary>The stretches with no valid sample, in order.</summary>
    public IEnumerable<SignalGap> Gaps()
    {
        for (var start = 0; start < Samples.Length; start++)
        {
            var end = start;
            while (end < Samples.Length && float.IsNaN(Samples[end]))
            {
                end++;
            }

            if (end > start)
            {
                yield return new SignalGap(start / RateHz, (end - start) / RateHz);
                start = end;
            }
        }
    }
}

public readonly record struct SignalGap(double StartS, double DurationS);
