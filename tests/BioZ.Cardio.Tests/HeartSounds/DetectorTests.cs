using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Cardio.Streaming;
using BioZ.Cardio.Variability;

namespace BioZ.Cardio.Tests.HeartSounds;

[Quick]
public class DetectorTests
{
    [Theory]
    [InlineData(40, 0, 1000)]
    [InlineData(60, 0.3, 2000)]
    [InlineData(75, 0, 44_100)]
    [InlineData(120, 0.3, 4000)]
    [InlineData(160, 0, 4000)]
    [InlineData(200, 0, 4000)]
    public void Both_sounds_are_found_at_any_rate_and_through_a_murmur(double perMin, double murmur, double rateHz)
    {
        var heart = ComputedHeart.Beat(perMin, 15, rateHz, murmur);

        var found = HeartSoundDetector.Of(heart.Samples, rateHz);

        // The last half second lacks the rhythm after it, and at the highest rates is marked unusable.
        Assert.All(found.Unusable, range => Assert.True(range.StartS > 14.4 || range.EndS < heart.S1S[0]));
        var endS = heart.S1S.First(timeS => timeS > 13) - 0.05;
        Assert.Equal(heart.S1S.Where(s => s < endS), Centres(found, HeartSoundKind.S1).Where(s => s < endS), Within30Ms);
        Assert.Equal(heart.S2S.Where(s => s < endS), Centres(found, HeartSoundKind.S2).Where(s => s < endS), Within30Ms);
        Assert.Equal(perMin, found.Summarize().Value!.HeartRatePerMin, 1.0);
    }

    [Fact]
    public void Variability_from_sound_is_that_of_the_true_beats()
    {
        var heart = ComputedHeart.Beat(70, 60, 2000, swing: 0.02);
        var expected = HeartRateVariability.Of(heart.S1S.Select(timeS => new Heartbeat(timeS))).Value!;

        var found = HeartRateVariability.Of(HeartSoundDetector.Of(heart.Samples, 2000).Heartbeats).Value!;

        Assert.Equal(expected.SdnnMs.Value, found.SdnnMs.Value, 1.0);
        Assert.Equal(expected.RmssdMs.Value, found.RmssdMs.Value, 1.0);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 0.3f)]
    [InlineData(0.01, 0)]
    [InlineData(1, 0)]
    public void Silence_and_hiss_give_no_beats_and_a_reason(double hiss, float offset)
    {
        var found = HeartSoundDetector.Of([.. ComputedHeart.Hiss(44_100 * 8, hiss, seed: 3).Select(x => x + offset)], 44_100);

        Assert.Empty(found.Sounds);
        Assert.Equal([new TimeRange(0, 8)], found.Unusable);
        Assert.NotNull(found.Summarize().Reason);
    }

    [Theory]
    [InlineData(40, 2000)]
    [InlineData(75, 44_100)]
    [InlineData(120, 2000)]
    public void Pauses_that_a_noise_gate_has_silenced_are_still_pauses(double perMin, double rateHz)
    {
        var heart = ComputedHeart.Beat(perMin, 15, rateHz);

        var found = HeartSoundDetector.Of(ComputedHeart.Gated(heart.Samples, rateHz, level: 0.05), rateHz);

        Assert.Equal(heart.S1S, Centres(found, HeartSoundKind.S1), Within30Ms);
        Assert.Equal(heart.S2S, Centres(found, HeartSoundKind.S2), Within30Ms);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(0)]
    public void A_drowned_or_silent_stretch_is_marked_and_no_interval_spans_it(double hiss)
    {
        var samples = ComputedHeart.Beat(75, 25, 2000).Samples;
        ComputedHeart.Hiss(10_000, hiss, seed: 3).CopyTo(samples, 20_000);

        var found = HeartSoundDetector.Of(samples, 2000);

        var unusable = Assert.Single(found.Unusable);
        Assert.Equal(10, unusable.StartS, 0.8);
        Assert.Equal(15, unusable.EndS, 0.8);
        Assert.Equal(75, found.Summarize().Value!.HeartRatePerMin, 1.0);
        Assert.All(HeartRateVariability.Of(found.Heartbeats).Value!.Tachogram, each => Assert.InRange(each.IntervalMs, 750, 850));
    }

    [Fact]
    public void Time_runs_on_through_a_gap_and_a_scrap_between_gaps_is_unusable()
    {
        var heart = ComputedHeart.Beat(75, 24, 2000);
        var found = new HeartSoundDetector(2000);

        found.Push(heart.Samples.AsSpan(..16_000));
        found.Skip(2000);
        found.Push(heart.Samples.AsSpan(18_000..20_000));
        found.Skip(4000);
        found.Push(heart.Samples.AsSpan(24_000..));
        found.Finish();

        Assert.Equal([new TimeRange(9, 10)], found.Unusable);
        Assert.Equal(heart.S1S.Where(timeS => timeS is < 8 or > 12), Centres(found, HeartSoundKind.S1), Within30Ms);
        Assert.Equal(2, found.Heartbeats.Count(beat => beat.FollowsGap));
    }

    [Fact]
    public void Small_blocks_give_the_same_sounds_within_four_seconds()
    {
        var samples = ComputedHeart.Beat(90, 15, 4000).Samples;
        var found = new HeartSoundDetector(4000);

        foreach (var block in samples.Chunk(37))
        {
            found.Push(block);
            Assert.InRange(found.DurationS - found.DecidedS, 0, 4.3);
        }

        found.Finish();
        Assert.Equal(HeartSoundDetector.Of(samples, 4000).Sounds, found.Sounds);
    }

    private static bool Within30Ms(double expected, double actual) => Math.Abs(expected - actual) < 0.03;

    private static double[] Centres(HeartSoundDetector found, HeartSoundKind kind) =>
        [.. found.Sounds.Where(sound => sound.Kind == kind).Select(sound => sound.CentreS)];
}
