using BioZ.Cardio.Breathing;
using BioZ.Cardio.Ecg;
using BioZ.Cardio.Icg;
using BioZ.Cardio.PulseWaves;
using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.Tests.Streaming;

[Quick]
public sealed class StreamingTests
{
    [Fact]
    public void The_derivative_weighs_five_samples_as_Menard_does()
    {
        double[] f = [3, 1, 4, 1, 5];

        Assert.Equal(((-2 * f[0]) - f[1] + f[3] + (2 * f[4])) / (10 * 0.002), new Waveform(0, 500, f).Derivative()[2], 1e-9);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.37)]
    public void Sinc_interpolation_places_a_peak_to_a_hundredth_of_a_sample(double fraction)
    {
        var wave = new Waveform(0, 1, [.. Enumerable.Range(0, 41).Select(index => 7 + Subject.Bump(index, 20 + fraction, 1.3))]);

        Assert.Equal(20 + fraction, wave.ExtremeTime(20), 0.01);
    }

    [Fact]
    public void Pacemaker_pulses_leave_an_impedance_and_steps_stay()
    {
        var clean = new Subject(10).Sample(1000, timeS => 30 + (0.1 * Math.Sin(7 * timeS)) + (timeS > 5 ? 2 : 0), noise: 0.001);
        var (paced, result) = (clean.ToArray(), new float[clean.Length]);
        (paced[1234], paced[1235], paced[7000]) = (45, 22, 30);
        var filter = new PacemakerFilter(1000, (index, block) => block.CopyTo(result.AsSpan((int)index)));

        Subject.Play(50, (filter, paced));

        Assert.Equal([1.234, 7], filter.PacemakerPulsesS);
        Assert.Equal(clean, result, (a, b) => Math.Abs(a - b) < 0.006);
    }

    [Fact]
    public void No_analysis_holds_on_to_old_samples()
    {
        var subject = new Subject(20);
        var (lead, pulse, ecg) = (subject.Ecg(250), subject.PulseAt(250, 0.2), new RWaveDetector(250));
        TwoSiteAnalysis[] sites = [new(250, DelayMethod.Phase), new(250, DelayMethod.Phase, ecg), new(250, DelayMethod.Foot)];
        SignalInput[] inputs =
        [
            new BreathingAnalysis(250, ecg).Signal, new ImpedanceCardiography(ecg, 250).Signal,
            new TransitTimeAnalysis(ecg, 250).Signal,
            .. sites.SelectMany(site => new[] { site.Near, site.Far }),
        ];

        // The ECG falls flat halfway, so that the gated analyses wait for beats that never come.
        for (var block = 0; block < 30; block++)
        {
            ecg.Push(block < 15 ? lead : new float[lead.Length]);
            Array.ForEach(inputs, input => input.Push(pulse));
            Assert.All(inputs, input => Assert.InRange(((BufferedSignal)input).Runs.Count, 0, 75 * 250));
        }
    }

    [Fact]
    public void Any_mixture_of_gaps_steps_and_noise_gives_finite_numbers_or_a_reason()
    {
        var (random, subject, answers) = (new Random(3), new Subject(25), 0);
        var (lead, pulse) = (subject.Ecg(125), subject.PulseAt(125, 0.1));
        for (var trial = 0; trial < 40; trial++)
        {
            var ecg = new RWaveDetector(125);
            var (breathing, icg) = (new BreathingAnalysis(125, trial % 2 == 0 ? ecg : null), new ImpedanceCardiography(ecg, 125));
            var (transit, sites) = (new TransitTimeAnalysis(ecg, 125),
                new TwoSiteAnalysis(125, (DelayMethod)(trial % 3), trial % 2 == 0 ? ecg : null));
            Subject.Play(
                300, (ecg, Spoiled(lead)), (breathing.Signal, Spoiled(pulse)), (icg.Signal, Spoiled(pulse)),
                (transit.Signal, Spoiled(pulse)),
                (sites.Near, Spoiled(pulse)), (sites.Far, Spoiled([.. pulse[..3], .. pulse])));

            // The serialiser refuses NaN and infinities.
            object?[] results =
            [
                ecg.Summarize().Value, ecg.Beats, breathing.Summarize().Value, breathing.Breaths, icg.Summarize().Value,
                icg.Beats,
                transit.Summarize().Value, sites.Summarize(0.2).Value,
                Cardio.Variability.HeartRateVariability.Of(ecg.Beats).Value,
            ];
            System.Text.Json.JsonSerializer.Serialize(results);
            answers += results.Count(result => result is not null);
        }

        Assert.InRange(answers, 200, 359);

        float[] Spoiled(float[] samples)
        {
            var spoiled = samples.ToArray();
            for (var fault = random.Next(random.Next(2) == 0 ? 4 : 60); fault > 0; fault--)
            {
                var (start, fill) = (random.Next(spoiled.Length),
                    new[] { float.NaN, float.NaN, 0, 1e30f, float.NegativeInfinity }[random.Next(5)]);
                spoiled.AsSpan(start, Math.Min(spoiled.Length - start, 1 << random.Next(9))).Fill(fill);
            }

            return spoiled;
        }
    }
}
