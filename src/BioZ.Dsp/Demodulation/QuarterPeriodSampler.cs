using System.Numerics;

namespace BioZ.Dsp.Demodulation;

/// <summary>
/// Synchronous sampling: finds one tone, and the offset beneath it, by adding and subtracting the samples that fall on its
/// quarter periods. It multiplies nothing, but takes every odd harmonic for the tone. Thread-safe.
/// </summary>
public sealed class QuarterPeriodSampler
{
    private readonly int _samplesPerFrame, _period;
    private readonly int[] _firstOfQuarter;

    /// <param name="cyclesPerFrame">The tone's whole cycles in one frame. It may be undersampled.</param>
    /// <exception cref="ArgumentException">No samples fall on the tone's quarter periods.</exception>
    public QuarterPeriodSampler(int samplesPerFrame, int cyclesPerFrame)
    {
        var phases = new SamplePhases(samplesPerFrame, cyclesPerFrame);
        (_samplesPerFrame, _period) = (samplesPerFrame, phases.Count);
        _firstOfQuarter = _period % 4 == 0
            ? [.. Enumerable.Range(0, 4).Select(quarter =>
                Enumerable.Range(0, _period).First(sample => phases.Of(sample) == quarter * _period / 4))]
            : throw new ArgumentException("No samples fall on this tone's quarter periods.", nameof(cyclesPerFrame));
    }

    /// <summary>All of them if the converter takes four samples a period.</summary>
    public int SamplesUsed => 4 * _samplesPerFrame / _period;

    /// <summary>For codes <c>A cos(2 pi c k / N + phi) + B</c>, gives <c>A exp(j phi)</c> and <c>B</c>.</summary>
    public (Complex Phasor, double Offset) Demodulate(ReadOnlySpan<int> codes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(codes.Length, _samplesPerFrame);
        Span<long> sums = stackalloc long[4];
        for (var quarter = 0; quarter < sums.Length; quarter++)
        {
            for (var at = _firstOfQuarter[quarter]; at < codes.Length; at += _period)
            {
                sums[quarter] += codes[at];
            }
        }

        return (new Complex(sums[0] - sums[2], sums[3] - sums[1]) * 2 / SamplesUsed,
            (double)(sums[0] + sums[1] + sums[2] + sums[3]) / SamplesUsed);
    }
}
