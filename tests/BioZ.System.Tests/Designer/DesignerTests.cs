using BioZ.Analysis.Designer;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;
using Microsoft.Playwright;

namespace BioZ.SystemTests.Designer;

[LowPriority]
public sealed class DesignerTests(Chromium chromium)
{
    [Fact]
    public void Errors_are_the_published_ones_and_noise_is_that_of_the_samples_used()
    {
        var methods = MethodTrial.RunAll(new Design(JitterS: 0));

        // Edges fall between samples here, 0.18 degrees apart, which costs the last digit.
        Assert.All(methods.Zip([0, 0, 0, 23.37, 2.44, 1.11], [0, 0, 0, 4.07, 1.02, 0.26]), row =>
        {
            Assert.Equal(row.Second, 100 * row.First.WorstMagnitudeError, 0.15);
            Assert.Equal(row.Third, row.First.WorstPhaseErrorDeg, 0.1);
        });

        // A phasor's scatter is 2σ/√N, and a square reference lets in π²/8 times the noise power.
        var ofOneSample = 2 * Math.Sqrt(4 + (1 / 12.0)) / (0.8 * 131_072);
        Assert.All(methods.Zip([1 / 2000.0, 1 / 196.0, Math.PI * Math.PI / 8 / 2000]), row =>
            Assert.Equal(1, row.First.Noise / (ofOneSample * Math.Sqrt(row.Second)), 0.15));
    }

    [Fact]
    public void Jittered_frames_reach_the_jitter_limit() => Assert.Equal(
        96.1,
        JitterTrial.RunAll(new Design(Bits: 24, NoiseCodes: 0, JitterS: 250e-15))
            .Single(trial => trial.FrequencyHz == 9999e3).SnrDb,
        0.3);

    [Theory]
    [InlineData(0, 10)]
    [InlineData(1e-9, 0)]
    public void Compensation_gains_a_bit_a_doubling_unless_jitter_is_the_limit(double jitterS, double bits)
    {
        var trials = CompensationTrial.RunAll(new Design(JitterS: jitterS));

        Assert.Equal(bits, Math.Log2(trials[0].Noise / trials[^1].Noise), 0.3);
    }

    [Fact]
    public async Task A_reviewer_changes_the_design_and_is_told_what_cannot_be_computed()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        await using var tab = await dashboard.OpenAsync(chromium, Roles.Reviewer, "/designer");
        async Task EnterAsync(string field, string text, string outcome)
        {
            await tab.Field(field).FillAsync(text);
            await tab.Field(field).BlurAsync();
            await tab.SeesAsync(outcome);
        }

        await Assertions.Expect(tab.Page.Locator(".plot .xtitle")).ToHaveCountAsync(4);
        await tab.ScreenshotAsync("designer");
        await tab.AssertAccessibleAsync();
        await EnterAsync("Frequency", "10M", "move it by 1 kHz");
        await EnterAsync("Frequency", "9999k", "at 9.999 MHz");
        await EnterAsync("Clock jitter, rms", "250 fs", "96.1 dB at 9.999 MHz");
        await EnterAsync("Converter bits", "40", "from 6 to 24");
    }
}
