using BioZ.Cardio.HeartSounds;
using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Cardio.HeartSounds.Scoring;
using BioZ.Dsp.Filters;

namespace BioZ.Cardio.Tests.HeartSounds;

[Quick]
public class DenoiserTests
{
    private const int RateHz = 2000;

    public static TheoryData<DenoiseMethod> Methods => [.. Enum.GetValues<DenoiseMethod>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_method_keeps_length_and_timing_whatever_the_blocks(DenoiseMethod method)
    {
        var heart = ComputedHeart.Beat(75, 9, 11_025).Samples;
        var reference = ComputedHeart.Hiss(heart.Length, 0.01, seed: 5);
        var denoiser = new HeartSoundDenoiser(11_025, hasReference: true, method);

        var cleaned = Run(denoiser, heart, reference);

        Assert.Equal(heart.Length, cleaned.Length);
        Assert.Equal(cleaned, Run(denoiser, heart, reference, blockSize: 333));
        Assert.Equal(0, Enumerable.Range(-20, 41).MaxBy(lag => heart[20..^20].Zip(cleaned[(20 + lag)..], (a, b) => a * b).Sum()));
        Assert.All([0, 1, 100], length => Assert.Equal(length, Run(denoiser, heart[..length], reference[..length]).Length));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Silence_stays_silent_and_missing_samples_stay_missing(DenoiseMethod method)
    {
        var samples = new float[5 * RateHz];
        (samples[0], samples[3000], samples[3001]) = (float.NaN, float.PositiveInfinity, 1e30f);

        var cleaned = Run(new HeartSoundDenoiser(RateHz, hasReference: true, method), samples, new float[samples.Length]);

        Assert.Equal(samples.Select(sample => sample == 0 ? 0 : float.NaN), cleaned);
    }

    [Theory]
    [InlineData(DenoiseMethod.Subtraction, 0, 25)]
    [InlineData(DenoiseMethod.Lms, 3, 4)]
    [InlineData(DenoiseMethod.Rls, 3, 12)]
    [InlineData(DenoiseMethod.Spectral, 3, 5)]
    [InlineData(DenoiseMethod.Wavelet, 3, 5)]
    [InlineData(DenoiseMethod.Separation, 3, 18)]
    public void Every_method_removes_steady_noise_that_suits_it(DenoiseMethod method, int delay, double leastGainDb)
    {
        var heart = ComputedHeart.Beat(75, 20, RateHz).Samples;
        var room = ComputedHeart.Hiss(heart.Length + delay, 0.4, seed: 5);
        var main = Mix(heart, 1, room);

        var cleaned = Run(new HeartSoundDenoiser(RateHz, hasReference: true, method), main, room[delay..]);

        Assert.InRange(Sdr(heart, cleaned) - Sdr(heart, main), leastGainDb, 100);
    }

    [Theory]
    [InlineData(0.1f, 1)]
    [InlineData(0.4f, 1)]
    [InlineData(0.1f, 20)]
    public void A_reference_that_hears_only_the_heart_does_not_cancel_it(float leak, float referenceGain)
    {
        var heart = ComputedHeart.Beat(75, 15, RateHz, murmur: 0.2).Samples;
        var reference = Mix(ComputedHeart.Hiss(heart.Length, 0.001 * referenceGain, seed: 5), leak * referenceGain, heart);

        Assert.InRange(Sdr(heart, Run(new HeartSoundDenoiser(RateHz, hasReference: true), heart, reference)), 25, 100);
    }

    [Fact]
    public void The_default_follows_a_noise_that_moves()
    {
        var heart = ComputedHeart.Beat(75, 40, RateHz).Samples;
        var room = ComputedHeart.Hiss(heart.Length + 9, 0.4, seed: 5);
        var main = Mix(heart, 1, [.. room[..(20 * RateHz)], .. room[((20 * RateHz) + 9)..]]);

        var cleaned = Run(new HeartSoundDenoiser(RateHz, hasReference: true), main, Mix(room[4..^5], 0.1f, heart));

        Assert.InRange(Sdr(heart[(32 * RateHz)..], cleaned[(32 * RateHz)..]), 15, 100);
    }

    [Theory]
    [InlineData(90, 0.69f, 7.5, true)]
    [InlineData(90, 0.71f, 7.5, false)]
    [InlineData(150, 0, 7.5, false)]
    [InlineData(150, 0, double.PositiveInfinity, true)]
    [InlineData(53, 0, double.PositiveInfinity, false)]
    public void Issc_follows_its_published_rules(double hertz, float heard, double spikeRatio, bool stays)
    {
        var bin = Math.Round(hertz * 2048 / RateHz);
        float[] tone = [.. Enumerable.Range(0, 8192).Select(k => (float)Math.Sin(Math.Tau * bin * k / 2048))];
        var main = Mix(tone, 1, ComputedHeart.Hiss(tone.Length, 0.05, seed: 5));
        var settings = new DenoiseSettings { IsscSpikeRatio = spikeRatio };
        var denoiser = new HeartSoundDenoiser(RateHz, hasReference: true, DenoiseMethod.Issc, settings);

        var cleaned = Run(denoiser, main, Mix(new float[main.Length], heard, tone));

        Assert.Equal(stays ? 1 : 0, 2 * tone.Zip(cleaned, (a, b) => a * b).Average(), 0.01);
    }

    [Fact]
    public void Beats_that_noise_drowns_are_found_with_a_reference_and_keep_their_times_after_a_gap()
    {
        var heart = ComputedHeart.Beat(75, 30, RateHz);
        var room = ComputedHeart.Hiss(heart.Samples.Length + 3, 4, seed: 5);
        IirFilter.LowPass(2, 300, RateHz).Process<float>(room);
        var (main, reference) = (Mix(heart.Samples, 1, room), Mix(room[3..], 0.1f, heart.Samples));
        var analysis = new HeartSoundAnalysis(RateHz, hasReference: true);

        var given = analysis.Push(main.AsSpan(..24_000), reference.AsSpan(..24_000)).Length + analysis.Skip(8000).Length
            + analysis.Push(main.AsSpan(32_000..), reference.AsSpan(32_000..)).Length + analysis.Finish().Length;

        Assert.Equal(main.Length - 8000, given);
        Assert.Equal(
            heart.S1S.Where(timeS => timeS is < 12 or > 16), analysis.Detector.Heartbeats.Select(beat => beat.TimeS),
            (a, b) => Math.Abs(a - b) < 0.03);
        Assert.Empty(HeartSoundDetector.Of(main, RateHz).Sounds);
    }

    internal static float[] Run(HeartSoundDenoiser denoiser, float[] main, float[] reference, int blockSize = 1 << 20) =>
    [
        .. main.Chunk(blockSize).Zip(reference.Chunk(blockSize))
            .SelectMany(pair => denoiser.Push(pair.First, pair.Second).ToArray()),
        .. denoiser.Flush(),
    ];

    private static float[] Mix(float[] first, float gain, float[] second) => [.. first.Zip(second, (a, b) => a + (gain * b))];

    private static double Sdr(float[] clean, float[] signal) => SdrMeter.Of(clean, signal, RateHz)!.Value;
}
