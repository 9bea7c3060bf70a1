using BioZ.Cardio.PulseWaves;

namespace BioZ.Cardio.Tests.PulseWaves;

/// <summary>The examples of Kanai et al. (1994) and of Menard's thesis.</summary>
[Quick]
public sealed class WorkedValueTests
{
    [Theory]
    [InlineData(0.0086, 0.384e-3, 22.4)]
    [InlineData(0.0091, 2.66e-3, 3.42)]
    public void Velocity_is_distance_over_delay(double distanceM, double delayS, double mPerS) =>
        Assert.Equal(mPerS, PulseWave.Velocity(distanceM, delayS).Value!.VelocityMPerS.Value, 0.005);

    [Fact]
    public void The_tubes_wall_has_3_01_megapascals() =>
        Assert.Equal(3.01e6, PulseWave.WallStiffnessPa(22.4, 0.0075, 0.0025, densityKgPerM3: 1000).Value, 5e3);

    [Fact]
    public void The_static_check_gives_21_66_metres_a_second() =>
        Assert.Equal(21.66, PulseWave.StaticVelocityMPerS(1.48e5, 150 * PulseWave.PascalsPerMmHg, 6.31e3, 1000).Value, 0.005);

    [Fact]
    public void Relative_uncertainties_of_time_and_distance_add_up()
    {
        var velocity = PulseWave.Velocity(new Estimate(0.2, 0.005), new Estimate(0.02, 0.004)).Value!.VelocityMPerS;

        Assert.Equal(10, velocity.Value, 1e-9);
        Assert.Equal(0.225, velocity.Uncertainty / velocity.Value, 1e-9);
    }

    [Theory]
    [InlineData(new[] { 330, 302, 324, 324, 325, 330, 288, 332, 332, 326, 359, 330, 326, 325, 329 }, 327.75, 3.05)]
    [InlineData(new[] { 330, 308, 312, 325, 324, 329, 332, 333, 349, 326, 332, 330, 328, 331, 326 }, 328.83, 3.01)]
    public void Transit_times_beyond_one_deviation_are_dropped(int[] transitsMs, double meanMs, double deviationMs)
    {
        var transit =
            TransitTime.Of([.. transitsMs.Select(ms => new TransitBeat(0, ms / 1000.0, TransitVerdict.Kept))], false, 0).Value!;

        Assert.Equal(12, transit.Kept);
        Assert.Equal(meanMs, 1000 * transit.MeanS.Value, 0.005);
        Assert.Equal(deviationMs, 1000 * transit.StandardDeviationS, 0.005);
    }
}
