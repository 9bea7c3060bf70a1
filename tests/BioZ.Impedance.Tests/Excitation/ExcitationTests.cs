using BioZ.Impedance.Excitation;

namespace BioZ.Impedance.Tests.Excitation;

[Quick]
public class ExcitationTests
{
    private static readonly ToneBand Undersampled = new(SamplesPerFrame: 100, 1e3, 1e6);

    [Theory]
    [InlineData("1k:10u", 1.000, true)]
    [InlineData("100k:1m", 1.000, true)]
    [InlineData("1k:10.001u", 1.000, false)]
    [InlineData("1k:8u 10k:80u", 1.131, false)]
    [InlineData("50k:300u 50k:300u:180", 1.200, false)]
    [InlineData("50k:300u 51k:300u", 0.840, true)]
    [InlineData("500k:1.1m", 1.100, false)]
    public void The_share_of_the_limit_matches_the_worked_values(string text, double share, bool isAllowed)
    {
        Tone[] tones = [.. text.Split(' ').Select(Tone.Parse)];

        Assert.Equal(share, PatientCurrentLimit.ShareOf(tones), 3);
        Assert.Equal(isAllowed, Record.Exception(() => PatientCurrentLimit.Require(tones)) is not SafetyRefusalException);
    }

    [Theory]
    [InlineData(10e3, double.NaN)]
    [InlineData(10e3, -5e-6)]
    [InlineData(10e3, double.PositiveInfinity)]
    [InlineData(double.NaN, 1e-6)]
    [InlineData(10.5e3, 1e-6)]
    [InlineData(-10e3, 1e-6)]
    public void A_tone_that_makes_no_sense_never_passes_the_limit(double frequencyHz, double currentA) =>
        Assert.Throws<InvalidRequestException>(() => PatientCurrentLimit.Require([new Tone(frequencyHz, currentA)]));

    // The limit at 50 kHz is 500 µA.
    [Theory]
    [InlineData("50k:2m", "Scale the currents by 0.250 or less.")]
    [InlineData("50k:100", "Check the currents' unit")]
    public void A_refusal_gives_advice_that_can_be_followed(string tone, string advice) => Assert.Contains(
        advice, Assert.Throws<SafetyRefusalException>(() => PatientCurrentLimit.Require([Tone.Parse(tone)])).Message);

    [Fact]
    public void Direct_current_is_refused_for_safety() => Assert.Throws<SafetyRefusalException>(() => Tone.Parse("0:1n"));

    [Fact]
    public void Crest_factors_match_the_worked_values()
    {
        Assert.Equal(Math.Sqrt(2), Multisine.CrestFactor([new Tone(999e3, 1e-6, 33)]), 0.002);
        Assert.Equal(
            2.243, Multisine.CrestFactor([.. Enumerable.Range(0, 8).Select(k => new Tone(1000 << k, 1e-6, -90))]), 0.002);
    }

    [Theory]
    [InlineData(13e3, 113e3, "shares a DFT bin with 13 kHz. Try 114 kHz")]
    [InlineData(13e3, 87e3, "shares a DFT bin with 13 kHz. Try 88 kHz")]
    [InlineData(13e3, 50e3, "the Nyquist bin")]
    [InlineData(13e3, 200e3, "bin 0")]
    [InlineData(13e3, 2e6, "outside the module's band of 1 kHz to 1 MHz. Try 999 kHz")]
    public void A_tone_that_cannot_be_measured_is_refused_with_one_that_can(double firstHz, double secondHz, string expected) =>
        Assert.Contains(
            expected, Assert.Throws<InvalidRequestException>(() => Undersampled.RequireUsable([firstHz, secondHz], [])).Message);

    [Fact]
    public void Further_sites_get_nearby_frequencies_that_collide_on_no_input()
    {
        var sites = SiteFrequencies.Spread(
            [new Tone(49e3, 1e-5), new Tone(148e3, 2e-5)], [new ToneBand(2000, 1e3, 1e6), Undersampled, Undersampled]);

        // At 100 samples a frame 49, 51 and 149 kHz share a bin, as do 48, 52 and 148, and 50 and 150 are unusable.
        Assert.Equal([[49e3, 148e3], [47e3, 146e3], [45e3, 144e3]], sites.Select(site => site.Select(tone => tone.FrequencyHz)));
        Assert.All(sites, site => Assert.Equal([1e-5, 2e-5], site.Select(tone => tone.CurrentA)));
    }
}
