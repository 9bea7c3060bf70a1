using BioZ.Cardio.Ecg;
using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Cardio.HeartSounds.Scoring;
using BioZ.Formats.Signals;
using BioZ.HeartSoundTrainer;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.Tests.HeartSounds;

public class MeasuredSoundTests(ITestOutputHelper output)
{
    /// <summary>
    /// The weights were learned from these recordings, so this guards the code; the trainer gives the fair score.
    /// </summary>
    [Fact]
    public void The_shipped_weights_find_the_labelled_sounds()
    {
        var counts = LabelledRecording.ReadAll(Needs.Data("heart-sounds"))
            .Select(recording => recording.Score(HeartSoundDetector.Of(recording.Samples, recording.RateHz).Sounds));

        Assert.InRange(LabelledRecording.F1Percent([.. counts]), 97, 100);
    }

    [Fact]
    public void Most_labelled_sounds_are_found_behind_a_noise_gate()
    {
        var counts = LabelledRecording.ReadAll(Needs.Data("heart-sounds")).Select(recording =>
            recording.Score(HeartSoundDetector.Of(Gated(recording.Samples, recording.RateHz), recording.RateHz).Sounds));

        var f1 = LabelledRecording.F1Percent([.. counts]);
        output.WriteLine($"Behind a gate: F1 {f1:F1} %");
        Assert.InRange(f1, 90, 100);
    }

    [Fact]
    public void Adults_on_another_stethoscope_get_the_rate_and_intervals_of_their_ecg()
    {
        var headers = Directory.GetFiles(Needs.Data("sounds-with-ecg"), "*.hea").Order().ToList();
        Assert.NotEmpty(headers);
        Assert.All(headers, header =>
        {
            var file = SignalFile.Read(header);
            var ecg = RWaveDetector.Of(file.Pick("ECG").Samples, file.Pick("ECG").RateHz);

            var found = HeartSoundDetector.Of(file.Pick("PCG").Samples, file.Pick("PCG").RateHz);

            var timing = SoundTiming.Of(ecg.Beats, found.Sounds).Value!;
            var lagsS = timing.Beats
                .Select(beat => found.Heartbeats.MinBy(s1 => Math.Abs(s1.TimeS - beat.RS)).TimeS - beat.RS).ToList();
            var errorMs = 1000 * lagsS.Zip(lagsS.Skip(1), (a, b) => Math.Abs(a - b)).Median();
            var rateError = found.Summarize().Value!.HeartRatePerMin - ecg.Summarize().Value!.HeartRatePerMin;
            output.WriteLine($"{Path.GetFileName(header)}: rate off by {rateError:F2} a minute, intervals by {errorMs:F1} ms");
            Assert.InRange(rateError, -2, 2);
            Assert.InRange(errorMs, 0, 1000 * BandPowers.StepS);
            Assert.InRange(timing.RToS1S.Value, 0.03, 0.12);
        });
    }

    [Fact]
    public void Another_persons_ecg_gives_no_timing()
    {
        var sound = SignalFile.Read(Needs.Data("sounds-with-ecg/a0015.hea")).Pick("PCG");
        var ecg = SignalFile.Read(Needs.Data("sounds-with-ecg/a0057.hea")).Pick("ECG");

        var timing = SoundTiming.Of(
            RWaveDetector.Of(ecg.Samples, ecg.RateHz).Beats, HeartSoundDetector.Of(sound.Samples, sound.RateHz).Sounds);

        Assert.Contains("recorded together", timing.Reason);
    }

    [Theory]
    [InlineData("speech_male.wav")]
    [InlineData("speech_female.wav")]
    [InlineData("music_strings.wav")]
    public void Speech_and_music_have_no_beats(string name)
    {
        var sound = SignalFile.Read(Needs.Data($"interference/{name}")).Pick(null);

        Assert.Empty(HeartSoundDetector.Of(sound.Samples, sound.RateHz).Sounds);
        Assert.Empty(HeartSoundDetector.Of(Gated(sound.Samples, sound.RateHz), sound.RateHz).Sounds);
    }

    [Theory]
    [InlineData(nameof(Room.ShortEchoes), 18)]
    [InlineData(nameof(Room.Ringing), 6)]
    public void The_default_method_beats_all_others_on_speech_and_music(string room, double leastGainDb)
    {
        var mixtures = new RoomMixtures(Needs.Data("heart-sounds"), Needs.Data("interference"));
        for (var seed = 100; seed < 103; seed++)
        {
            var (clean, main, reference) = mixtures.Make(Enum.Parse<Room>(room), seed);
            var comparison = new MethodComparison(RoomMixtures.RateHz, hasReference: true, hasClean: true);

            comparison.Push(main, reference, clean);
            comparison.Finish();

            var best = comparison.Versions.MaxBy(version => version.SdrDb)!;
            Assert.Equal(DenoiseMethod.Separation, best.Method);
            Assert.InRange(best.SdrDb!.Value - comparison.Versions[0].SdrDb!.Value, leastGainDb, 60);
        }
    }

    /// <summary>The loudest 15 % of the samples open the gate.</summary>
    private static float[] Gated(float[] samples, double rateHz) =>
        ComputedHeart.Gated(samples, rateHz, samples.Select(Math.Abs).Percentile(85));
}
