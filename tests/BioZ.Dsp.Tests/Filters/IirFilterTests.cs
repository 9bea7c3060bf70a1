using BioZ.Dsp.Filters;

namespace BioZ.Dsp.Tests.Filters;

[Quick]
public sealed class IirFilterTests
{
    private const double RateHz = 1000;

    [Theory]
    [InlineData(1, 10)]
    [InlineData(2, 40)]
    [InlineData(5, 50)]
    [InlineData(8, 25)]
    public void A_sine_comes_out_with_the_gain_of_Butterworths_formula(int order, double frequencyHz)
    {
        var power = Math.Pow(Math.Tan(Math.PI * frequencyHz / RateHz) / Math.Tan(Math.PI * 40 / RateHz), 2 * order);

        Assert.Equal(Math.Sqrt(1 / (1 + power)), Gain(IirFilter.LowPass(order, 40, RateHz), frequencyHz), 1e-6);
        Assert.Equal(Math.Sqrt(power / (1 + power)), Gain(IirFilter.HighPass(order, 40, RateHz), frequencyHz), 1e-6);
        Assert.Equal(Math.Sqrt(1 / (1 + power)), IirFilter.LowPass(order, 40, RateHz).Response(frequencyHz).Magnitude, 1e-9);
    }

    [Fact]
    public void A_notch_removes_its_frequency_alone()
    {
        Assert.Equal(0, Gain(IirFilter.Notch(50, 10, RateHz), 50), 1e-6);
        Assert.Equal(1, Gain(IirFilter.Notch(50, 10, RateHz), 10), 1e-3);
    }

    [Fact]
    public void A_settled_filter_shows_no_transient_for_an_offset()
    {
        var filter = IirFilter.BandPass(3, 0.5, 20, RateHz);
        filter.Settle(500);

        Assert.All(Enumerable.Range(0, 3000), _ => Assert.Equal(0, filter.Next(500), 1e-6));
    }

    [Fact]
    public void Zero_phase_filtering_keeps_a_pulse_symmetric()
    {
        var pulse = new double[1001];
        pulse[500] = 1;
        IirFilter.LowPass(4, 30, RateHz).ZeroPhase(pulse.AsSpan());

        Assert.Equal(1, pulse.Sum(), 1e-9);
        Assert.All(Enumerable.Range(0, 500), index => Assert.Equal(pulse[index], pulse[1000 - index], 1e-12));
    }

    [Fact]
    public void The_group_delay_of_a_first_order_low_pass_is_its_time_constant() =>
        Assert.Equal(1 / Math.Tau, IirFilter.LowPass(1, 1, RateHz).GroupDelayS(0), 1e-5);

    [Theory]
    [InlineData(0)]
    [InlineData(500)]
    [InlineData(double.NaN)]
    public void A_cutoff_outside_the_band_is_refused(double cutoffHz) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => IirFilter.LowPass(2, cutoffHz, RateHz));

    private static double Gain(IirFilter filter, double frequencyHz)
    {
        var sine = Enumerable.Range(0, 4000).Select(index => Math.Sin(Math.Tau * frequencyHz * index / RateHz)).ToArray();
        filter.Process(sine.AsSpan(0, 3333));
        filter.Process(sine.AsSpan(3333));
        return Math.Sqrt(2 * sine[3000..].Average(value => value * value));
    }
}
