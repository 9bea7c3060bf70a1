using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>
/// In each bin, <c>main = heart + path * room</c> and <c>reference = room + leak * heart</c>. The path shows where the heart is
/// quiet and the leak where the room is, so both are fitted with those weights, which are refined in turn. Knowing both, the
/// heart follows by linear algebra: nothing is gated, so faint sounds and murmurs pass.
/// </summary>
internal sealed class SeparationFit
{
    public const int Bins = (Separation.FrameSize / 2) + 1;

    private const int Rounds = 3;
    private const int LoudnessReachBins = 10, LeakReachBins = 4;
    private const int FirstHeartBin = 30 * Separation.FrameSize / Separation.RateHz;
    private const int LastHeartBin = 150 * Separation.FrameSize / Separation.RateHz;
    private const double LoudnessFloor = 3e-4;

    // Overlapping frames make a gain's squared standard score about two by chance. Below these it is dropped, above them shrunk.
    private const double GainByChance = 4, EchoByChance = 6;

    private static readonly int[] EchoLagFrames = [2, -2, 4, 1, 6];

    private readonly BinHistory[] _heart = NewBins(), _room = NewBins();
    private readonly double[][] _heartIsQuiet = NewWeights(), _roomIsQuiet = NewWeights();
    private readonly double[] _loudness = new double[BinHistory.Frames];
    private readonly double[] _evenly = [.. Enumerable.Repeat(1.0, BinHistory.Frames)];
    private readonly Covariance[] _whereHeartIsQuiet = new Covariance[Bins];
    private readonly (Complex Gain, double Precision)[] _leaks = new (Complex, double)[Bins];

    public BinHistory[] Main { get; } = NewBins();

    public BinHistory[] Reference { get; } = NewBins();

    /// <summary>Mono saved as stereo, or a dead microphone: one source, with no way to tell whether it is the heart.</summary>
    public bool ReferenceIsUseless()
    {
        var total = default(Covariance);
        for (var bin = FirstHeartBin; bin < Bins; bin++)
        {
            total += Main[bin].CovarianceWith(Reference[bin], _evenly);
        }

        return total.Coherence > 0.9999 || total.Second < 1e-12 * total.First;
    }

    /// <summary>The heart as the main microphone hears it, valid until the next fit.</summary>
    public BinHistory[] Separate(int frames)
    {
        for (var round = 0; round < Rounds; round++)
        {
            WeighByQuiet(round == 0 ? Main : _heart, frames, _heartIsQuiet);
            WeighByQuiet(round == 0 ? Reference : _room, frames, _roomIsQuiet);
            FitLeaks(frames);
            for (var bin = 0; bin < Bins; bin++)
            {
                var (leak, sums) = (PooledLeak(bin), _whereHeartIsQuiet[bin]);
                var path = sums.GainGiven(leak);
                path = Shrunk(path, frames * sums.Swapped.PowerLeft(leak) / sums.PowerLeft(path), GainByChance);

                // Where both microphones hear heart and room alike, undoing the leak would only amplify hiss.
                var loop = path * leak;
                _heart[bin].SetDifference(Main[bin], path, Reference[bin], 1 / (1 - (loop / Math.Max(1, loop.Magnitude / 0.8))));
                _room[bin].SetDifference(Reference[bin], leak, Main[bin], 1);
            }
        }

        RemoveEchoes(frames);
        return _heart;
    }

    private void FitLeaks(int frames)
    {
        for (var bin = 0; bin < Bins; bin++)
        {
            _whereHeartIsQuiet[bin] = Main[bin].CovarianceWith(Reference[bin], _heartIsQuiet[bin]);
            var sums = Main[bin].CovarianceWith(Reference[bin], _roomIsQuiet[bin]);
            var path = Covariance.SeparatingGain(_whereHeartIsQuiet[bin], sums);
            var leak = sums.Swapped.GainGiven(path);
            var precision = frames * sums.PowerLeft(path) / sums.Swapped.PowerLeft(leak);
            _leaks[bin] = Complex.IsFinite(leak) && double.IsFinite(precision) ? (leak, precision) : default;
        }

        // Where the heart is fainter than the reference's own hiss, the room passes for the heart, with a leak far above the true
        // one. The bins in which the heart is strong tell what is plausible.
        var typical = _leaks[FirstHeartBin..LastHeartBin].Select(leak => leak.Gain.Magnitude).Order().ToArray();
        var limit = Math.Max(0.5, 2 * typical[typical.Length / 2]);
        foreach (ref var leak in _leaks.AsSpan())
        {
            leak = leak.Gain.Magnitude > limit ? default : leak;
        }
    }

    /// <summary>The leak travels a few centimetres, so neighbouring bins share it.</summary>
    private Complex PooledLeak(int bin)
    {
        var (sum, precision) = (Complex.Zero, 0.0);
        foreach (var leak in _leaks.AsSpan(Math.Max(0, bin - LeakReachBins)..Math.Min(Bins, bin + LeakReachBins + 1)))
        {
            (sum, precision) = (sum + (leak.Gain * leak.Precision), precision + leak.Precision);
        }

        return Shrunk(sum / precision, precision / 2, GainByChance);
    }

    /// <summary>
    /// A room rings for longer than a frame, so what the neighbouring frames of the room explain is removed too.
    /// </summary>
    private void RemoveEchoes(int frames)
    {
        WeighByQuiet(_heart, frames, _heartIsQuiet);
        for (var bin = 0; bin < Bins; bin++)
        {
            foreach (var lag in EchoLagFrames)
            {
                var sums = _heart[bin].CovarianceWith(_room[bin], _heartIsQuiet[bin], lag);
                var echo = Shrunk(sums.Cross / sums.Second, frames * sums.Second / sums.First, EchoByChance);
                if (echo != 0)
                {
                    _heart[bin].SetDifference(_heart[bin], echo, _room[bin], 1, lag);
                }
            }
        }
    }

    /// <summary>Weighs each frame of each bin by the inverse of the source's power in the bins around it.</summary>
    private void WeighByQuiet(BinHistory[] source, int frames, double[][] weights)
    {
        Array.Clear(_loudness);
        var total = 0.0;
        for (var bin = -LoudnessReachBins; bin < Bins; bin++)
        {
            total += bin + LoudnessReachBins < Bins ? source[bin + LoudnessReachBins].AddPower(_loudness, 1) : 0;
            total += bin > LoudnessReachBins ? source[bin - LoudnessReachBins - 1].AddPower(_loudness, -1) : 0;
            if (bin >= 0)
            {
                TensorPrimitives.Abs<double>(_loudness, weights[bin]);
                TensorPrimitives.Add(weights[bin], (LoudnessFloor * Math.Abs(total) / frames) + 1e-60, weights[bin]);
                TensorPrimitives.Reciprocal<double>(weights[bin], weights[bin]);
            }
        }
    }

    /// <summary>Keeps a gain only as far as the data show it, so that a quiet room costs the heart nothing.</summary>
    private static Complex Shrunk(Complex gain, double precision, double byChance)
    {
        var score = gain.MagnitudeSquared() * precision;
        return score > byChance && Complex.IsFinite(gain) ? gain * (1 - (byChance / score)) : Complex.Zero;
    }

    private static BinHistory[] NewBins() => [.. Enumerable.Range(0, Bins).Select(_ => new BinHistory())];

    private static double[][] NewWeights() => [.. Enumerable.Range(0, Bins).Select(_ => new double[BinHistory.Frames])];
}
