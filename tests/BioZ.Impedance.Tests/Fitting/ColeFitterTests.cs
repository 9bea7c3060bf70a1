using System.Numerics;
using BioZ.Impedance.Fitting;
using static BioZ.Impedance.Tests.Fitting.Synthetic;

namespace BioZ.Impedance.Tests.Fitting;

[Quick]
public class ColeFitterTests
{
    private static readonly double[] Tones = Band(3e3, 450e3, 8);

    private static Complex[] Frame(Func<Complex, Complex> load, double noise = 0, int seed = 1) =>
        [.. Measure(Tones, load, noise, seed).ImpedancesOhms];

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(8)]
    [InlineData(64)]
    public void A_load_that_jumps_on_every_frame_is_recovered(int tones)
    {
        var hertz = Band(3e3, 450e3, tones);
        var (fitter, random) = (new ColeFitter(hertz), new Random(3));
        for (var frame = 0; frame < 300; frame++)
        {
            var (r0, tau, alpha) =
                (random.LogUniform(1, 1e5), 1 / (Math.Tau * random.LogUniform(2e3, 7e5)), random.LogUniform(0.45, 1));
            var rInfinity = r0 * random.LogUniform(0.02, 0.9);
            Assert.True(
                fitter.TryFit(Measure(hertz, jw => Cole(jw, r0, rInfinity, tau, alpha)).ImpedancesOhms.AsSpan(), out var fit));
            Assert.True(fit.IsDetermined, $"frame {frame}: {fit}");
            Assert.All(
                new[] { r0, rInfinity, tau, alpha }.Zip([fit.R0Ohms, fit.RinfOhms, fit.TauS, fit.Alpha]),
                pair => AssertNear(pair.First, pair.Second, 1e-5));
        }
    }

    [Fact]
    public void Noisy_frames_give_what_the_general_fitter_gives()
    {
        var fitter = new ColeFitter(Tones);
        for (var seed = 0; seed < 30; seed++)
        {
            var spectrum = Measure(Tones, jw => Cole(jw, 600, 400, 4e-6, seed < 15 ? 0.7 : 1), 0.005, seed);
            var general = SpectrumFitter.Fit(spectrum, ImpedanceModel.Parse("cole"));
            Assert.True(fitter.TryFit(spectrum.ImpedancesOhms.AsSpan(), out var fit));
            AssertNear(general.RelativeRms, fit.RelativeRms, 1e-6);
            AssertNear(general["fc"].Value, fit.CharacteristicFrequencyHz, 1e-3);
            AssertNear(general["Ri"].Value, fit.IntracellularOhms, 1e-3);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-4)]
    public void A_resistor_is_seldom_taken_for_an_arc(double noise)
    {
        var fitter = new ColeFitter(Tones);
        var determined = Enumerable.Range(0, 200)
            .Count(seed => fitter.TryFit(Frame(_ => 100, noise, seed), out var fit) && fit.IsDetermined);
        Assert.InRange(determined, 0, 4);
    }

    [Fact]
    public void It_recovers_after_garbage_and_allocates_nothing()
    {
        var fitter = new ColeFitter(Tones);
        Complex[][] frames =
            [Frame(_ => 1e6, noise: 3), Frame(jw => 1 / (jw * 1e-12)), Frame(jw => Cole(jw, 600, 400, 4e-6, 0.7))];
        Assert.False(fitter.TryFit([.. frames[2][1..], double.NaN], out var fit));
        Assert.False(fitter.TryFit(new Complex[8], out fit));

        var allocated = long.MaxValue;
        for (var pass = 0; pass < 3; pass++)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            foreach (var frame in frames)
            {
                fitter.TryFit(frame, out fit);
            }

            allocated = Math.Min(allocated, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        Assert.Equal(0, allocated);
        AssertNear(4e-6, fit.TauS, 1e-6);
    }

    [Fact]
    public void Two_tones_are_too_few() => Assert.Throws<InvalidRequestException>(() => new ColeFitter([5e3, 5e4, 5e4]));
}
