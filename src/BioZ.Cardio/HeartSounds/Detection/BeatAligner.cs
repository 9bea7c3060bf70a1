using System.Numerics.Tensors;

namespace BioZ.Cardio.HeartSounds.Detection;

/// <summary>
/// Times each beat by matching its band levels, from before S1 to after S2, with the average of the beats before it. The centre
/// of one sound alone wanders by about 10 ms, which would pass for heart-rate variability. All times are in frames.
/// </summary>
internal sealed class BeatAligner
{
    private const int FramesBefore = 6, FramesAfter = 22, Frames = FramesBefore + FramesAfter;
    private const double LargestShift = 2.5, ShiftStep = 0.05;
    private const int RememberedBeats = 12;

    private readonly float[][] _shape = [.. Enumerable.Range(0, BandPowers.BandCount).Select(_ => new float[Frames])];
    private readonly float[] _cut = new float[Frames];
    private int _beats;

    /// <summary>How much later than <paramref name="centre"/> the beat fits best.</summary>
    /// <param name="interval">The time since the beat before, so that the next one can be kept out of the match.</param>
    public double Shift(float[][] bands, double centre, double interval)
    {
        var length = FramesBefore + (int)Math.Clamp(0.7 * interval, FramesBefore, FramesAfter);
        var (best, bestScore) = (0.0, double.NegativeInfinity);
        var shapes = Array.ConvertAll(_shape, row => row[..length]);
        Array.ForEach(shapes, row => TensorPrimitives.Subtract(row, row.Average(), row));
        for (var shift = -LargestShift; _beats > 0 && shift <= LargestShift; shift += ShiftStep)
        {
            var score = 0.0;
            for (var band = 0; band < bands.Length; band++)
            {
                score += TensorPrimitives.Dot<float>(Cut(bands[band], centre + shift)[..length], shapes[band]);
            }

            (best, bestScore) = score > bestScore ? (shift, score) : (best, bestScore);
        }

        // Learning the shape a little towards the sound's own centre keeps the two from drifting apart.
        _beats = Math.Min(_beats + 1, RememberedBeats);
        for (var band = 0; band < bands.Length; band++)
        {
            TensorPrimitives.Lerp<float>(_shape[band], Cut(bands[band], centre + (0.9 * best)), 1f / _beats, _shape[band]);
        }

        return best;
    }

    /// <summary>The band around a time between frames, by a cubic B-spline, which smooths alike wherever it falls.</summary>
    private Span<float> Cut(float[] band, double centre)
    {
        var (first, t) = ((int)Math.Floor(centre) - FramesBefore - 1, (float)(centre - Math.Floor(centre)));
        var u = 1 - t;
        ReadOnlySpan<float> weights = [u * u * u, 4 - (3 * t * t * (1 + u)), 4 - (3 * u * u * (1 + t)), t * t * t];
        Array.Clear(_cut);
        for (var tap = 0; tap < weights.Length; tap++)
        {
            var from = Math.Clamp(-(first + tap), 0, Frames);
            var count = Math.Min(Frames, band.Length - first - tap) - from;
            if (count > 0)
            {
                var reached = _cut.AsSpan(from, count);
                TensorPrimitives.MultiplyAdd(band.AsSpan(first + tap + from, count), weights[tap] / 6, reached, reached);
            }
        }

        return _cut;
    }
}
