using System.Numerics;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;

namespace BioZ.Impedance.Tests.Planning;

[Quick]
public class ElectrodeTests
{
    [Fact]
    public void The_usual_drives_have_the_usual_counts_and_never_sense_on_a_driven_electrode()
    {
        var (adjacent, opposite) = (ElectrodeScan.Adjacent(16), ElectrodeScan.Opposite(16));

        Assert.Equal((16 * 13, 8 * 12), (adjacent.Patterns.Distinct().Count(), opposite.Patterns.Distinct().Count()));
        Assert.Equal((new(1, 2, 3, 4), new(16, 1, 14, 15)), (adjacent.Patterns[0], adjacent.Patterns[^1]));
        Assert.All(opposite.Patterns, pattern => Assert.Equal(8, pattern.SourceMinus - pattern.SourcePlus));
        Assert.All(adjacent.Patterns.Concat(opposite.Patterns), pattern => Assert.Distinct(pattern.Electrodes()));
        ElectrodeScan.Adjacent(32).RequireWellFormed();
    }

    [Theory]
    [InlineData("")]
    [InlineData("1,2,3")]
    [InlineData("1,2,3,4,5")]
    [InlineData("1,2,3,0")]
    [InlineData("1,2,3,4.5")]
    [InlineData("1,2,3,99999999999")]
    public void Text_that_is_not_four_electrodes_is_refused(string text) =>
        Assert.Throws<FormatException>(() => ElectrodePattern.Parse(text));

    [Fact]
    public void A_sweep_keeps_to_its_span_and_off_the_bins_that_lose_phase()
    {
        var steps = new SteppedSweep(1e3, 900e3, 1000).Steps(new ToneBand(100, 1e3, 999e3));

        Assert.Equal((1e3, 899e3), (steps[0].FrequencyHz, steps[^1].FrequencyHz));
        Assert.Equal(steps.Select(step => step.FrequencyHz).Distinct().Order(), steps.Select(step => step.FrequencyHz));
        Assert.DoesNotContain(steps, step => step.FrequencyHz % 50e3 == 0);
        Assert.Equal(5e-6, steps[0].CurrentA, 1e-15);
    }

    [Theory]
    [InlineData("1,2,1,2", 93.75)]
    [InlineData("16,1,16,1", 93.75)]
    [InlineData("1,2,9,10", -6.25)]
    [InlineData("9,10,16,1", -6.25)]
    [InlineData("1,9,1,9", 400)]
    public void The_ring_reads_fifteen_sixteenths_where_it_is_driven_and_one_elsewhere(string pattern, double ohms) =>
        Assert.Equal(ohms, RingReading.Of(ElectrodePattern.Parse(pattern), 16, 100, null).ExpectedOhms, 1e-9);

    [Fact]
    public void Any_one_or_two_broken_leads_are_named_and_no_other()
    {
        foreach (var (one, other) in from a in Enumerable.Range(1, 16) from b in Enumerable.Range(a, 17 - a) select (a, b))
        {
            // A source on a broken lead is flagged; an input on one reads nothing.
            var diagnosis = Diagnose((pattern, ohms) =>
                pattern.Electrodes().Take(2).Intersect([one, other]).Any() ? null
                : pattern.Electrodes().Intersect([one, other]).Any() ? 0
                : ohms);

            Assert.Equal(new[] { one, other }.Distinct(), diagnosis.BrokenLeads);
            Assert.False(diagnosis.Passed);
        }
    }

    [Fact]
    public void Sound_leads_pass_and_other_faults_are_not_called_broken_leads()
    {
        var touching = Diagnose((pattern, ohms) => pattern is { SensePlus: 5, SenseMinus: 6 } ? 0 : ohms);
        var unplugged = Diagnose((_, _) => null);

        Assert.True(Diagnose((_, ohms) => ohms * Complex.FromPolarCoordinates(0.95, -0.1)).Passed);
        Assert.Equal(
            (false, 0, false, 0), (touching.Passed, touching.BrokenLeads.Count, unplugged.Passed, unplugged.BrokenLeads.Count));
        Assert.Contains("drive 5-6, sense 5-6", touching.Verdict);
        Assert.Contains("plugged into the ring", unplugged.Verdict);
    }

    private static LeadDiagnosis Diagnose(Func<ElectrodePattern, double, Complex?> read) =>
        LeadDiagnosis.Of(16, [.. LeadDiagnosis.Patterns(16).Select(pattern =>
        {
            var soundOhms = pattern.SourcePlus != pattern.SensePlus ? -6.25
                : pattern.SourceMinus - pattern.SourcePlus == 8 ? 400 : 93.75;
            return RingReading.Of(pattern, 16, 100, read(pattern, soundOhms));
        })]);
}
