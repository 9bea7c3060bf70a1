using BioZ.Cardio.Breathing;
using BioZ.Cardio.Ecg;
using BioZ.Cardio.HeartSounds;
using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Cardio.Icg;
using BioZ.Cardio.PulseWaves;
using BioZ.Cardio.Streaming;
using BioZ.Emulator.Subjects;

namespace BioZ.Emulator.Tests.Subjects;

/// <summary>The analyses, which share no code with the subject, must find its truth in its signals.</summary>
public class SubjectSignalTests
{
    private const double StartS = 1_800_000_000.4;
    private const double Seconds = 30;

    [Theory]
    [InlineData(45)]
    [InlineData(72)]
    [InlineData(150)]
    public void The_ecg_and_the_chest_show_the_beats_and_the_ejection(double heartRatePerMin)
    {
        var subject = VirtualSubject.Chest() with { HeartRatePerMin = heartRatePerMin };
        var ecg = RWaveDetector.Of(Sample(subject, 0, Sensor.Ecg, 2000), 2000);
        var icg = new ImpedanceCardiography(ecg, 1000, new IcgSettings { Input = IcgInput.Impedance });
        Play(icg.Signal, Sample(subject, 0, null, 1000));

        var truth = Inner(subject.RTimesS(StartS, StartS + Seconds).Select(timeS => timeS - StartS));
        AssertTimes(truth, ecg.Beats.Select(beat => beat.TimeS), 0.001);
        var intervalsS = truth.Zip(truth.Skip(1), (first, second) => second - first).ToList();
        Assert.Equal(heartRatePerMin, 60 / intervalsS.Average(), 0.5);
        Assert.InRange((intervalsS.Max() - intervalsS.Min()) / intervalsS.Average(), 0.03, 0.2);
        var marks = icg.Summarize().Value!.Marks;
        Assert.Equal(subject.RToBS, marks.BS!.Value, 0.008);
        Assert.Equal(subject.RToCS, marks.CS!.Value, 0.005);
        Assert.Equal(subject.RToXS, marks.XS!.Value, 0.005);
    }

    [Fact]
    public void The_chest_shows_the_breaths()
    {
        var subject = VirtualSubject.Chest() with { BreathsPerMin = 20 };
        var breathing = new BreathingAnalysis(250);
        Play(breathing.Signal, Sample(subject, 0, null, 250));

        var truth = subject.BreathTimesS(StartS + 5, StartS + Seconds - 5).Select(timeS => timeS - StartS).ToList();
        Assert.InRange(truth.Count, 6, 7);
        Assert.All(truth, timeS => Assert.Contains(breathing.Breaths, breath => Math.Abs(breath.TimeS - timeS) < 0.25));
        Assert.Equal(20, breathing.Summarize().Value!.RatePerMin.Value, 0.35);
    }

    [Theory]
    [InlineData(0.1e-3)]
    [InlineData(2e-3)]
    public void Pacing_pulses_reach_the_ecg_and_the_impedance(double widthS)
    {
        var subject = VirtualSubject.Chest() with { PacingPulseS = widthS };
        var ecg = RWaveDetector.Of(Sample(subject, 0, Sensor.Ecg, 2000), 2000);
        var impedance = new PacemakerFilter(1000, (_, _) => { });
        Play(impedance, Sample(subject, 0, null, 1000));

        var truth = Inner(subject.RTimesS(StartS, StartS + Seconds).Select(timeS => timeS - StartS - 0.06));
        AssertTimes(truth, ecg.PacemakerPulsesS, 0.0015);
        AssertTimes(truth, impedance.PacemakerPulsesS, 0.0015);
    }

    [Fact]
    public void Arm_and_ankles_give_the_velocity_on_both_sides()
    {
        var (subject, analysis) = (VirtualSubject.ArmAndAnkles(14), new BrachialAnkleAnalysis(1000));
        foreach (var (position, input) in new[] { analysis.Arm, analysis.LeftAnkle, analysis.RightAnkle }.Index())
        {
            Play(input, Sample(subject, position, Sensor.Piezo, 1000));
        }

        var (left, right) = analysis.Summarize(0.45, 1.35, 1.37);
        Assert.Equal(14, left.Value!.VelocityMPerS.Value, 0.1);
        Assert.Equal(14, right.Value!.VelocityMPerS.Value, 0.1);
    }

    [Fact]
    public void The_room_is_loud_and_the_reference_removes_it_so_that_both_sounds_are_found()
    {
        var (subject, analysis) = (VirtualSubject.Chest(), new HeartSoundAnalysis(4000, hasReference: true));
        var main = Sample(subject, 0, Sensor.MainMicrophone, 4000);
        float[] cleaned = [.. analysis.Push(main, Sample(subject, 0, Sensor.ReferenceMicrophone, 4000)), .. analysis.Finish()];

        var signals = new SubjectSignals(subject, 0);
        double[] heart = [.. main.Select((_, index) => 0.1 * signals.HeartSounds(StartS + (index / 4000.0)))];
        double SdrDb(float[] sound) =>
            10 * Math.Log10(heart.Sum(x => x * x) / heart.Zip(sound, (x, y) => (x - y) * (x - y)).Sum());
        Assert.InRange(SdrDb(main), -8, 3);
        Assert.InRange(SdrDb(cleaned), 15, 60);
        foreach (var (kind, afterRS) in new[] { (HeartSoundKind.S1, subject.RToS1S), (HeartSoundKind.S2, subject.RToS2S) })
        {
            AssertTimes(
                Inner(subject.RTimesS(StartS, StartS + Seconds).Select(timeS => timeS - StartS + afterRS)),
                analysis.Detector.Sounds.Where(sound => sound.Kind == kind).Select(sound => sound.CentreS), 0.03);
        }
    }

    [Fact]
    public void Motion_swamps_the_pulse_only_while_the_subject_moves()
    {
        var moving = VirtualSubject.TwoSites(0.1, 7) with { Moves = true };
        var changesV = Sample(moving, 0, Sensor.Pulse, 100)
            .Zip(Sample(moving with { Moves = false }, 0, Sensor.Pulse, 100), (moved, still) => Math.Abs(moved - still))
            .Index().ToLookup(each => moving.IsMovingAt(StartS + (each.Index / 100.0)), each => each.Item);

        Assert.Equal(0, changesV[false].Max());
        Assert.InRange(changesV[true].Max(), 0.1, 0.3);
        Assert.InRange(changesV[true].Count(), 295, 305);
    }

    private static List<double> Inner(IEnumerable<double> timesS) => [.. timesS.Where(timeS => timeS is > 2.2 and < Seconds - 2)];

    private static void AssertTimes(List<double> truth, IEnumerable<double> found, double toleranceS) => Assert.Equal(
        truth, found.Where(timeS => timeS > truth[0] - 0.1 && timeS < truth[^1] + 0.1),
        (expected, actual) => Math.Abs(expected - actual) < toleranceS);

    private static void Play(SignalInput input, float[] samples)
    {
        input.Push(samples);
        input.Finish();
    }

    /// <summary>A sensor's volts with its noise, or else the ohms of a load of 30.</summary>
    private static float[] Sample(VirtualSubject subject, int position, Sensor? sensor, double rateHz)
    {
        var signals = new SubjectSignals(subject, position);
        return [.. Enumerable.Range(0, (int)(Seconds * rateHz)).Select(index => (float)(sensor is { } chosen
            ? signals.Volts(chosen, StartS + (index / rateHz), 1 / rateHz)
                + (ModuleModels.NoiseRmsV(chosen) * Disturbances.Gaussian((10 * position) + (int)chosen, index))
            : 30 * (1 + signals.Impedance(StartS + (index / rateHz), 0))))];
    }
}
