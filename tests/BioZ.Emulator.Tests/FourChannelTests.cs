using System.Numerics;
using BioZ.Emulator.Loads;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Tests;

public class FourChannelTests
{
    [Fact]
    public async Task Four_sites_are_measured_at_eight_undersampled_frequencies()
    {
        static Complex Cole(int site, double hertz) =>
            200 + ((100 + (150 * site)) / (1 + Complex.Pow(new Complex(0, hertz * 2e-5), 0.7)));
        double[][] hertz = [[11e3, 999e3], [23e3, 487e3], [47e3, 261e3], [68e3, 129e3]];
        await using var bench = await Bench.StartQ4Async(new() { Load = site => new VirtualLoad(f => Cole(site, f)) });
        await bench.SwitchOnAsync("SIM:TEMP 30" + string.Concat(hertz.Select((pair, site) =>
            $";:SOUR{site + 1}:TONE {pair[0]},50e-6,0,{pair[1]},150e-6,40;:SENS{site + 1}:RANG 0.5")));
        async Task<List<Frame>> ReadAsync(string fixture)
        {
            var counter = await bench.Scpi.QueryAsync($"ROUT:FIXT {fixture};:SYST:SETT?");
            return await bench.FramesAsync().Where(frame => !frame.Has(PacketStatus.Settling))
                .Where(frame => $"{frame.Packet.SettingsCounter}" == counter).Take(400).ToListAsync();
        }

        List<Frame>[] readings = [await ReadAsync("10"), await ReadAsync("100"), await ReadAsync("1000"), await ReadAsync("OFF")];

        foreach (var (site, f) in hertz.SelectMany((pair, site) => pair.Select(f => (site, f))))
        {
            Complex[] m = [.. readings.Select(frames => frames.Where(frame => frame.Packet.Channel == site + 1).Take(50)
                .Select(frame => frame.Volts(f)).Aggregate(Complex.Add))];
            var ratio = (m[3] - m[0]) * (m[1] - m[2]) / ((m[3] - m[2]) * (m[1] - m[0])) * (100 - 10) / (100 - 1000);
            Assert.Equal(0, (((10 - (1000 * ratio)) / (1 - ratio) / Cole(site, f)) - 1).Magnitude, 2e-3);
            Assert.Equal(0, ((bench.Module.TrueImpedanceOhms(f, site + 1) / Cole(site, f)) - 1).Magnitude, 1e-6);
        }
    }

    [Fact]
    public async Task Tone_above_half_the_rate_shows_mirrored_at_its_alias_and_nowhere_else()
    {
        await using var bench = await Bench.StartQ4Async();
        await bench.SwitchOnAsync("SOUR3:TONE 999000,500e-6,0;:ROUT:FIXT 1000;:SENS3:RANG 0.25");

        var frame = (await bench.CaptureAsync(1, channel: 3))[0];

        // The front end turns 999 kHz by 43 degrees, within 10 % of its delay; the mirror image has the opposite sign.
        Assert.Equal(100, frame.Codes.Length);
        Assert.Equal(0.1565 * 0.5 / 1.05, frame.Volts(1e3).Magnitude, 0.01);
        Assert.Equal(-43, double.RadiansToDegrees(frame.Volts(1e3).Phase), 25.0);
        Assert.All(Enumerable.Range(2, 48), bin => Assert.InRange(frame.Volts(bin * 1e3).Magnitude, 0, 1e-5));
    }

    [Theory]
    [InlineData(0, 2, 2, 2, 2)]
    [InlineData(0, 4, 4)]
    [InlineData(0, 8)]
    [InlineData(-222, 4, 4, 1)]
    public async Task Eight_tones_are_shared_by_the_sources(int error, params int[] counts)
    {
        await using var bench = await Bench.StartQ4Async();

        Assert.Equal(error, await bench.TryAsync(string.Join(';', counts.Select((count, source) =>
            $":SOUR{source + 1}:TONE " + string.Join(',', Enumerable.Range(1, count).Select(n => $"{source}{n}000,1e-6,0"))))));
        Assert.Equal(8, bench.Module.Output.Tones.Count);
    }

    [Theory]
    [InlineData("SOUR2:TONE 50000,300e-6,0", -222)]
    [InlineData("ROUT:SOUR 3,3", -222)]
    [InlineData("ROUT:SENS2 3,3", -222)]
    [InlineData("ROUT:SOUR 0,1", -222)]
    [InlineData("ROUT:SENS 1,17", -222)]
    [InlineData("ROUT:SENS 1.5,2", -222)]
    [InlineData("ROUT:SOUR5 1,2", -114)]
    [InlineData("ROUT:SOUR 1,9", -221)]
    [InlineData("SOUR4:TONE 7000,1e-6,0", -221)]
    [InlineData("ROUT:RING 330", -222)]
    public async Task Shorts_joined_sources_and_a_sum_over_the_limit_are_refused(string command, int error)
    {
        await using var bench = await Bench.StartQ4Async();
        await bench.SetAsync("SOUR:TONE 50000,300e-6,0;:SOUR3:TONE 9000,1e-6,0;:ROUT:SOUR4 4,5");

        Assert.Equal(error, await bench.TryAsync(command));
        Assert.Equal("3;1,4;2,3", await bench.Scpi.QueryAsync("SYST:SETT?;:ROUT:SOUR?;SENS?"));
    }

    [Fact]
    public async Task Rerouting_with_the_output_on_is_a_change_that_settles_and_reset_undoes_it()
    {
        await using var bench = await Bench.StartQ4Async();
        await bench.SwitchOnAsync("SOUR:TONE 47000,100e-6,0");
        var before = (await bench.CaptureAsync(1))[0];

        await bench.SetAsync("ROUT:SENS 3,2");

        var after = await bench.FramesAsync(before.Sequence).Where(frame => frame.Packet.Channel == 1)
            .SkipWhile(frame => frame.Packet.SettingsCounter == before.Packet.SettingsCounter).Take(25).ToListAsync();
        Assert.InRange(after.TakeWhile(frame => frame.Has(PacketStatus.Settling)).Count(), 19, 21);
        Assert.All(after, frame => Assert.True(frame.Has(PacketStatus.OutputOn)));
        Assert.Equal(0, ((after[^1].Volts(47e3) / before.Volts(47e3)) + 1).Magnitude, 0.03);
        Assert.Equal("3,2;2,3;OFF", await bench.Scpi.QueryAsync("ROUT:RING 10;SENS?;*RST;SENS?;RING?"));
    }

    [Fact]
    public async Task Models_share_a_rack_its_clock_and_its_body()
    {
        await using var rack = await VirtualRack.StartAsync(
            new() { Models = [VirtualModel.Q4, VirtualModel.M1], Load = site => VirtualLoad.Resistor(100 * (site + 1)) });
        await using Bench q4 = new(rack.Modules[0]), m1 = new(rack.Modules[1]);
        await rack.WaitForClocksAsync();
        await m1.SwitchOnAsync("SOUR:TONE 7000,50e-6,0");

        Assert.Equal(["Virtual Q4", "Virtual M1"], rack.Modules.Select(module => module.Identity.Model));
        Assert.Equal(500, m1.Module.TrueImpedanceOhms(7e3));
        Assert.Equal(0.05 * 450 * 50e-6, (await q4.MeanVoltsAsync(7e3, channel: 4)).Magnitude, 1e-4);
        Assert.InRange((await q4.MeanVoltsAsync(7e3, channel: 1)).Magnitude, 0, 1e-5);
    }
}
