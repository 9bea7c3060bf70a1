using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Cardio.HeartSounds.Scoring;

namespace BioZ.Cardio.Tests.HeartSounds;

[Quick]
public class ScoringTests
{
    private const int RateHz = 4000;

    [Theory]
    [InlineData(0)]
    [InlineData(60)]
    [InlineData(-60)]
    public void Sdr_ignores_delay_gain_offset_and_gaps(int delay)
    {
        var source = ComputedHeart.Hiss(200_200, 1, seed: 1);
        var noise = ComputedHeart.Hiss(200_000, 0.3, seed: 2);
        float[] signal =
            [.. noise.Select((hiss, k) => k is > 5000 and < 6000 ? float.NaN : 1 + (5 * (source[100 + k - delay] + hiss)))];

        // At equal power the error is 2 (1 - correlation).
        var expected = -10 * Math.Log10(2 * (1 - (1 / Math.Sqrt(1 + (0.3 * 0.3)))));
        Assert.Equal(expected, SdrMeter.Of(source.AsSpan(100..^100), signal, RateHz)!.Value, 0.1);
    }

    [Fact]
    public void A_flat_signal_has_no_sdr() =>
        Assert.Null(SdrMeter.Of(ComputedHeart.Hiss(1000, 1, seed: 1), new float[1000], RateHz));

    [Fact]
    public void Snri_is_the_power_inside_the_sounds_over_that_between_them()
    {
        var detector = HeartSoundDetector.Of(ComputedHeart.Beat(75, 12, RateHz).Samples, RateHz);
        var meter = new SnriMeter(detector);
        var signal = Enumerable.Range(0, 12 * RateHz).Select(k => (k % 2 == 0 ? 1f : -1f)
            * (detector.Sounds.Any(sound => k + 0.5 >= sound.StartS * RateHz && k + 0.5 < sound.EndS * RateHz) ? 10 : 1));

        Assert.Null(meter.Decibels);
        signal.Chunk(500).ToList().ForEach(block => meter.Push(block));

        Assert.Equal(20, meter.Decibels!.Value, 0.01);
    }

    [Fact]
    public void With_one_channel_the_comparison_has_the_recording_and_two_methods_at_full_length()
    {
        var heart = ComputedHeart.Beat(75, 10, RateHz).Samples;
        Dictionary<string, int> lengths = [];
        var comparison = new MethodComparison(RateHz, hasReference: false, hasClean: false, onSamples: (method, samples) =>
            lengths[$"{method}"] = lengths.GetValueOrDefault($"{method}") + samples.Length);

        comparison.Push(heart);
        comparison.Finish();

        var versions = comparison.Versions;
        Assert.Equal([null, DenoiseMethod.Spectral, DenoiseMethod.Wavelet], versions.Select(version => version.Method));
        Assert.Equal([heart.Length, heart.Length, heart.Length], lengths.Values);
        Assert.All(versions, version => Assert.Null(version.SdrDb));
        Assert.All(versions.Skip(1), version => Assert.True(version.SnriDb > versions[0].SnriDb));
    }
}
