using BioZ.Dsp;
using BioZ.Dsp.Resampling;
using BioZ.Dsp.Spectra;
using MathNet.Numerics;

namespace BioZ.Cardio.HeartSounds.Detection;

/// <summary>
/// The power in seven bands from 25 to 450 Hz, fifty times a second. Frame <c>k</c> is centred on <c>k * StepS</c>.
/// </summary>
internal sealed class BandPowers(double rateHz)
{
    public const int BandCount = 7;
    public const double StepS = (double)Hop / WorkingRateHz;

    private const int WorkingRateHz = 1000, FrameSize = 64, Hop = 20;
    private const int LevelReachFrames = 75;

    private static readonly int[] EdgeBins = [2, 3, 5, 7, 10, 14, 20, 29];

    private readonly Resampler _resampler = new(rateHz, WorkingRateHz);
    private readonly ShortTimeFft _fft = new(FrameSize, Hop);

    public SampleBacklog[] Bands { get; } = [.. Enumerable.Range(0, BandCount).Select(_ => new SampleBacklog())];

    /// <summary>
    /// The logarithm of each band over its level in the surrounding seconds. That removes gain and the stethoscope's colour.
    /// </summary>
    public static float[][] Normalise(IEnumerable<float[]> bands) => [.. bands.Select(Normalise)];

    public void Push(ReadOnlySpan<float> samples)
    {
        _fft.Push(_resampler.Push(samples));
        Collect();
    }

    public void End()
    {
        _fft.Push(_resampler.Flush());
        _fft.End();
        Collect();
    }

    private static float[] Normalise(float[] powers)
    {
        // Digital silence has no logarithm, and must not drag down the level of the sound beside it.
        var (sums, counts) = (new double[powers.Length + 1], new int[powers.Length + 1]);
        var logs = Array.ConvertAll(powers, MathF.Log);
        for (var k = 0; k < logs.Length; k++)
        {
            (sums[k + 1], counts[k + 1]) = float.IsFinite(logs[k]) ? (sums[k] + logs[k], counts[k] + 1) : (sums[k], counts[k]);
        }

        for (var k = 0; k < logs.Length; k++)
        {
            var (from, to) = (Math.Max(0, k - LevelReachFrames), Math.Min(logs.Length, k + LevelReachFrames + 1));
            var level = (sums[to] - sums[from]) / (counts[to] - counts[from]);
            logs[k] = float.IsFinite(logs[k]) ? (float)Math.Clamp((logs[k] - level) / 2, -4, 4) : 0;
        }

        return logs;
    }

    private void Collect()
    {
        while (_fft.TryRead(out var spectrum))
        {
            // What rounding leaves of a constant offset is silence.
            var silence = 1e-13 * spectrum[0].MagnitudeSquared();
            for (var band = 0; band < BandCount; band++)
            {
                var power = 0.0;
                foreach (var bin in spectrum[EdgeBins[band]..EdgeBins[band + 1]])
                {
                    power += bin.MagnitudeSquared();
                }

                Bands[band].Add(power > silence ? (float)power : 0);
            }
        }
    }
}
