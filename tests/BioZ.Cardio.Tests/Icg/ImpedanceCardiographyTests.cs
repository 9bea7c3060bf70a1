using BioZ.Cardio.Ecg;
using BioZ.Cardio.Icg;

namespace BioZ.Cardio.Tests.Icg;

[Quick]
public sealed class ImpedanceCardiographyTests
{
    private readonly Subject _subject = new(heartRatePerMin: 60);

    [Fact]
    public void Kubiceks_formula_and_its_uncertainty()
    {
        var stroke = StrokeEstimate.Kubicek(135, new Estimate(0.3, 0.003), 25, new Estimate(0.3, 0.006), 1.5, 70);

        Assert.Equal(87.48, stroke.StrokeVolumeMl.Value, 1e-9);
        Assert.Equal(87.48 * 0.04, stroke.StrokeVolumeMl.Uncertainty, 1e-9);
        Assert.Equal(6.1236, stroke.CardiacOutputLPerMin.Value, 1e-9);
    }

    [Fact]
    public void A_live_impedance_gives_the_marks_and_the_stroke_volume()
    {
        var (dzdt, ohms) = (Dzdt(1000), 25.0);
        float[] impedance = [.. dzdt.Select(slope => (float)(ohms -= slope / 1000.0))];
        var settings = new IcgSettings { Input = IcgInput.Impedance, ElectrodeDistanceM = 0.3 };

        var (whole, live) = (Run(impedance, 1000, settings), Run(impedance, 1000, settings, longestBlock: 20));

        Assert.Equal(whole.Beats, live.Beats);
        var summary = live.Summarize().Value!;
        Assert.Equal(0.08, summary.Marks.BS!.Value, 0.005);
        Assert.Equal(0.16, summary.Marks.CS!.Value, 0.002);
        Assert.Equal(0.38, summary.Marks.XS!.Value, 0.002);
        Assert.Equal(0.08 + 0.042, summary.PreEjectionS!.Value.Value, 0.01);
        Assert.Equal(87.48, summary.Stroke.Value!.StrokeVolumeMl.Value, 2.5);
        Assert.Null(summary.Warning);
    }

    [Fact]
    public void A_signal_that_does_not_look_like_what_it_was_taken_for_is_warned_of()
    {
        var (dzdt, ohms) = (Dzdt(500), 0.0);
        float[] change = [.. dzdt.Select(slope => (float)(ohms -= slope / 500.0))];
        var asImpedance = new IcgSettings { Input = IcgInput.Impedance, ElectrodeDistanceM = 0.3 };

        var impedanceAsDzdt = Run(Array.ConvertAll(change, value => 25 + value), 500).Summarize();
        var changeAsImpedance = Run(change, 500, asImpedance).Summarize().Value!;

        Assert.Null(Run(dzdt, 500).Summarize().Value!.Warning);
        Assert.Contains("analyse it as impedance", impedanceAsDzdt.Reason ?? impedanceAsDzdt.Value!.Warning);
        Assert.Contains("no base level", changeAsImpedance.Warning);
        Assert.Contains("base impedance is not known", changeAsImpedance.Stroke.Reason);
    }

    [Fact]
    public void A_beat_in_a_gap_has_no_points()
    {
        var analysis = Run(Subject.WithGap(Dzdt(500), 500, _subject.BeatsS[5] - 0.1, _subject.BeatsS[6] + 0.1), 500);

        Assert.Equal([5, 6], analysis.Beats.Index().Where(beat => beat.Item.CS is null).Select(beat => beat.Index));
        Assert.Contains("distance", analysis.Summarize().Value!.Stroke.Reason);
    }

    [Fact]
    public void A_signal_upside_down_is_named_as_such()
    {
        var inverted = Array.ConvertAll(Dzdt(500), value => -value);

        Assert.Contains("sign", Run(inverted, 500).Summarize().Reason);
        Assert.Equal(
            1.5, Run(inverted, 500, new IcgSettings { Input = IcgInput.InvertedDzdt }).Summarize().Value!.PeakDzdt.Value, 0.02);
    }

    [Theory]
    [InlineData("flat", "flat line")]
    [InlineData("hum", "Nothing in the impedance")]
    [InlineData("noise", "Nothing in the impedance")]
    [InlineData("short", "too short")]
    public void Without_ejection_there_is_a_reason(string kind, string reason) =>
        Assert.Contains(reason, Run(Subject.Useless(kind), 500).Summarize().Reason);

    /// <summary>A wave of 1.5 ohm/s from 80 to 240 ms, then a trough of the same area around 380 ms.</summary>
    private float[] Dzdt(double rateHz) => _subject.Sample(rateHz, timeS => _subject.EachBeat(timeS, sinceS =>
        (sinceS is > 0.08 and < 0.24 ? 0.75 * (1 - Math.Cos(Math.Tau * (sinceS - 0.08) / 0.16)) : 0)
        - (0.12 / 0.04 / Math.Sqrt(Math.Tau) * Subject.Bump(sinceS, 0.38, 0.04))), noise: 0.02);

    private ImpedanceCardiography Run(
        float[] signal, double rateHz, IcgSettings? settings = null, int longestBlock = int.MaxValue)
    {
        var ecg = new RWaveDetector(500);
        var analysis = new ImpedanceCardiography(ecg, rateHz, settings);
        Subject.Play(longestBlock, (ecg, _subject.Ecg(500)), (analysis.Signal, signal));
        return analysis;
    }
}
