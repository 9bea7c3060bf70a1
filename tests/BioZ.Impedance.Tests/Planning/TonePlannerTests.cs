using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;

namespace BioZ.Impedance.Tests.Planning;

public sealed class TonePlannerTests
{
    private static readonly SiteAbilities M1 = new(new ToneBand(2000, 1e3, 1e6), 8, [0.064, 0.256, 1.024]);

    [Fact]
    public void No_plan_is_unsafe_or_has_colliding_bins()
    {
        var random = new Random(6);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var planned = 0;
        for (var trial = 0; trial < 150; trial++)
        {
            var recipe = Recipe.For(Any(Enum.GetValues<Purpose>()));
            var kinds = Enumerable.Range(0, 2).Select(_ => new SiteAbilities(
                new ToneBand(Any(2000, 2000, 1000, 250, 101, 100), Any(1e3, 1e3, 5e3, 20.5e3), Any(1e6, 350e3, 100e3, 40e3)),
                Any(1, 2, 4, 8, 64), Any<double[]>([0.001, 0.064, 1.024], [0.01]))).ToArray();
            List<SiteAbilities> sites = [.. Enumerable.Range(0, Any(recipe.MinSites, 2, 3, 5, 12)).Select(_ => Any(kinds))];
            IReadOnlyList<SiteProposal> plan;
            try
            {
                plan = TonePlanner.Propose(recipe, sites);
            }
            catch (InvalidRequestException refusal)
            {
                Assert.Contains("not enough free frequencies", refusal.Message);
                continue;
            }

            planned++;
            var all = plan.SelectMany(site => site.Tones).ToList();
            Assert.InRange(Share(all), 1e-6, recipe.ShareOfLimit + 1e-9);
            foreach (var (site, tones) in sites.Zip(plan.Select(each => each.Tones)))
            {
                var samples = site.Band.SamplesPerFrame;
                var bins = (recipe.SeparateSamples ? tones : all).Select(tone => Bin(tone.FrequencyHz, samples)).ToList();
                Assert.Distinct(bins);
                Assert.DoesNotContain(bins, bin => bin == 0 || 2 * bin == samples);
                Assert.InRange(tones.Count, 1, site.MaxTones);
                Assert.All(tones, tone => Assert.InRange(tone.FrequencyHz, site.Band.MinHz, site.Band.MaxHz));
                Assert.All(tones, tone => Assert.True(tone.FrequencyHz % 1000 == 0 && tone.CurrentA > 0));
                Assert.Equal(tones.OrderBy(tone => tone.FrequencyHz).Select(tone => tone.CurrentA),
                    tones.Select(tone => tone.CurrentA).Order());
            }
        }

        Assert.InRange(planned, 110, 150);
    }

    [Theory]
    [InlineData(new[] { 1, 2, 3, 4, 5, 6, 7, 8 }, 1.40)]
    [InlineData(new[] { 1, 2, 4, 8, 16, 32, 64, 128 }, 2.20)]
    public void Eight_equal_tones_reach_the_best_known_crest_factor(int[] kilohertz, double best)
    {
        var tones = CrestOptimiser.Optimise([.. kilohertz.Select(each => new Tone(each * 1e3, 1e-6))]);

        var peak = Enumerable.Range(0, 50_000).Max(step => Math.Abs(tones.Sum(tone =>
            Math.Cos((2 * Math.PI * tone.FrequencyHz * step * 2e-8) + (tone.PhaseDeg * Math.PI / 180)))));
        TestContext.Current.TestOutputHelper!.WriteLine($"Crest factor {peak / 2:0.0000}");
        Assert.InRange(peak / Math.Sqrt(8 * 0.5), 1, best + 0.005);
    }

    [Fact]
    public void Three_spectra_on_one_body_keep_clear_of_each_other_s_harmonics()
    {
        var plan = TonePlanner.Propose(Recipe.For(Purpose.HeartSites), [M1, M1, M1]);

        var frequenciesHz = plan.SelectMany(site => site.Tones).Select(tone => tone.FrequencyHz).ToList();
        var harmonics = frequenciesHz.SelectMany(hertz => new[] { Bin(2 * hertz, 2000), Bin(3 * hertz, 2000) });
        Assert.Equal(12, frequenciesHz.Count);
        Assert.Empty(harmonics.Intersect(frequenciesHz.Select(hertz => Bin(hertz, 2000))));
        Assert.Contains("10 kHz moved to 11 kHz: it is already in use.", plan[1].Notes);
    }

    [Fact]
    public void A_tone_on_the_Nyquist_bin_or_a_harmonic_is_moved_with_its_reason()
    {
        var site = Assert.Single(TonePlanner.Propose(new Recipe(500e3, 1e6, 2, 0.8, 100), [M1]));

        Assert.Equal([501e3, 999e3], site.Tones.Select(tone => tone.FrequencyHz));
        Assert.Collection(
            site.Notes, note => Assert.Contains("its own 3rd harmonic", note), note => Assert.Contains("Nyquist bin", note));
    }

    [Fact]
    public void A_module_of_four_tones_still_spans_the_band_and_fits_its_range()
    {
        var site =
            Assert.Single(TonePlanner.Propose(Recipe.For(Purpose.TissueSpectrum), [M1 with { MaxTones = 4, RangesV = [0.1] }]));

        Assert.Equal((4, 3e3, 999e3), (site.Tones.Count, site.Tones[0].FrequencyHz, site.Tones[^1].FrequencyHz));
        Assert.InRange(1000 * Math.Sqrt(2) * site.Tones.Sum(tone => tone.CurrentA), 0.05, 0.1);
        Assert.Contains(site.Notes, note => note.StartsWith("4 of the usual 8 tones", StringComparison.Ordinal));
    }

    [Fact]
    public void A_pulse_wave_needs_two_sites() =>
        Assert.Throws<InvalidRequestException>(() => TonePlanner.Propose(Recipe.For(Purpose.PulseWave), [M1]));

    private static long Bin(double hertz, int samples) =>
        (long)(hertz / 1000) % samples is var k && 2 * k > samples ? samples - k : k;

    private static double Share(List<Tone> tones) =>
        Math.Sqrt(tones.Select(tone => tone.FrequencyHz).Distinct().Sum(hertz => Math.Pow(
        tones.Where(tone => tone.FrequencyHz == hertz).Sum(tone => tone.CurrentA) / (hertz < 100e3 ? hertz * 1e-8 : 1e-3), 2)));
}
