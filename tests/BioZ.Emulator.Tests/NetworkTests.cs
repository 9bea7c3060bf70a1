using System.Numerics;
using BioZ.Emulator.Loads;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Tests;

[Quick]
public class NetworkTests
{
    private static readonly ElectrodePair[] Adjacent =
        [.. Enumerable.Range(1, 16).Select(lead => new ElectrodePair(lead, (lead % 16) + 1))];

    [Theory]
    [InlineData(10)]
    [InlineData(1000)]
    public void Ring_reads_15_sixteenths_where_it_is_driven_and_one_sixteenth_elsewhere(double ohms) =>
        Assert.All(Adjacent, drive => Assert.All(Adjacent, sense => Assert.Equal(
            drive == sense ? 15 * ohms / 16 : -ohms / 16,
                ElectrodeNetworks.Ring(16, ohms).Transfer(drive, sense).SteadyOhms.Real, 1e-9)));

    [Fact]
    public async Task Ring_and_a_broken_lead_show_in_the_samples()
    {
        await using var bench = await Bench.StartQ4Async();
        await bench.SwitchOnAsync("SOUR:TONE 23000,200e-6,0;:SENS:RANG 0.5;:ROUT:RING 1000;SOUR 1,2;SENS 1,2");
        var driven = await bench.MeanVoltsAsync(23e3);
        await bench.SetAsync("ROUT:SENS 7,8");
        Assert.Equal(0, ((await bench.MeanVoltsAsync(23e3) / driven * 15) + 1).Magnitude, 0.007);
        Assert.True(bench.Module.Output.IsOnFixture);

        foreach (var (lead, shareLeft, isFlagged) in new[] { (8, 0, false), (2, 0, true), (12, 1, false) })
        {
            Assert.Equal($"{lead}", await bench.Scpi.QueryAsync($"SIM:LEAD:BRE {lead};BRE?"));
            var frame = (await bench.CaptureAsync(1))[0];
            Assert.Equal(shareLeft, (frame.Volts(23e3) / driven * 15).Magnitude, 0.01);
            Assert.Equal(isFlagged, frame.Has(PacketStatus.LeadOff));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Body_is_reciprocal_and_passive_and_its_voltages_add_up(bool belt)
    {
        await using var bench = await Bench.StartQ4Async(new() { Belt = belt });
        Complex Ohms(ElectrodePair drive, ElectrodePair sense) => bench.Module.TrueTransferOhms(47e3, drive, sense);

        Assert.All(Adjacent, drive =>
        {
            Assert.All(Adjacent, sense => Assert.Equal(0, (Ohms(drive, sense) - Ohms(sense, drive)).Magnitude, 1e-9));
            Assert.Equal(0, Adjacent.Select(sense => Ohms(drive, sense)).Aggregate(Complex.Add).Magnitude, 1e-6);
            Assert.True(Ohms(drive, drive) is { Real: > 0, Imaginary: < 0 });
        });
        Assert.True(Ohms(new(2, 3), new(4, 5)).Magnitude > Ohms(new(2, 3), new(8, 9)).Magnitude);
    }

    [Fact]
    public void Network_agrees_with_a_bridge_worked_by_hand_and_tells_each_sites_share()
    {
        // 100 + 200 Ω beside 300 + 100 Ω: an ampere gives 1200/7 V, and the midpoints stand at 2/3 and 1/4 of that.
        static Network Bridge(double scale) =>
            new([new(1, 2, 100 * scale, 0), new(2, 0, 200, 1), new(1, 3, 300, 1), new(3, 0, 100, 1)]);
        var transfer = Bridge(1).Transfer(new(1, 0), new(2, 3));

        Assert.Equal(1200.0 / 7 * ((2.0 / 3) - 0.25), transfer.SteadyOhms.Real, 1e-9);
        Assert.Equal(Bridge(1.001).Transfer(new(1, 0), new(2, 3)).SteadyOhms.Real, transfer.Ohms([1.001, 1]).Real, 1e-5);
    }

    [Theory]
    [InlineData(false, 10.0, 1e3, 100.0, 5e3)]
    [InlineData(false, 0.0, 1e15, 400.0, 400.0)]
    [InlineData(true, 10.0, 1e3, 100.0, 5e3)]
    public void Each_site_reads_its_own_load_however_unlike_the_others(bool separate, params double[] ohms)
    {
        var network = ElectrodeNetworks.Sites([.. ohms.Select(value => new Complex(value, 0))], separate);

        Assert.All(Enumerable.Range(0, 4), site => Assert.Equal(
            ohms[site], network.Transfer(ElectrodePair.DriveOf(site), ElectrodePair.SenseOf(site)).SteadyOhms.Real,
                1e-5 * (ohms[site] + 1)));
    }
}
