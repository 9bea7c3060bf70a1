using System.Numerics;
using System.Runtime.InteropServices;
using BioZ.Emulator.Analog;
using BioZ.Emulator.Control;
using BioZ.Emulator.Loads;

namespace BioZ.Emulator.Tests;

[Quick]
public class WaveformTests
{
    [Theory]
    [InlineData(1, 2)]
    [InlineData(10, 20)]
    [InlineData(10, 4000)]
    [InlineData(250, 500)]
    public void Limiter_counts_every_harmonic_of_a_square_wave(int kilohertz, int steps)
    {
        var sharePerAmpere = Math.Sqrt(Enumerable.Range(0, 200_000).Select(index => (2 * index) + 1)
            .Sum(n => Math.Pow(4 / Math.PI / n / Math.Sqrt(2) / (1e-5 * Math.Min(n * kilohertz, 100)), 2)));
        bool Allows(double share) =>
            CurrentLimiter.Allows(
                [new SourceSettings(default) { Waveform = new(Square(kilohertz, steps, share / sharePerAmpere)) }]);

        Assert.True(Allows(0.9999));
        Assert.False(Allows(1.0001));
    }

    [Fact]
    public async Task Waveform_reads_back_replaces_tones_and_is_refused_with_direct_current()
    {
        await using var bench = await Bench.StartAsync();
        var longest = Square(64, 65_536, 100e-6);
        await bench.SetAsync("SOUR:TONE 1000,1e-6,0");

        Assert.Equal(0, await bench.TryWaveformAsync(longest));
        float[][] refused = [[1e-6f, -0.999e-6f], [1e-9f, 1e-9f], [float.NaN, 0], [0], [.. longest, 0], Square(1, 2, 12e-6)];
        foreach (var amperes in refused)
        {
            Assert.Equal(-222, await bench.TryWaveformAsync(amperes));
        }

        Assert.Equal(longest, MemoryMarshal.Cast<byte, float>(await bench.Scpi.QueryBytesAsync("SOUR:WAV?")).ToArray());
        Assert.Equal((0, 65_536), (bench.Module.Output.Tones.Count, bench.Module.Output.Waveform.Count));
        await bench.SetAsync("SOUR:TONE 1000,1e-6,0");
        Assert.Empty(await bench.Scpi.QueryBytesAsync("SOUR:WAV?"));
    }

    [Fact]
    public async Task Harmonics_go_on_above_the_tables_rate_and_alias_in_the_converter()
    {
        await using var bench = await Bench.StartAsync(VirtualLoad.Resistor(500));
        await bench.TryWaveformAsync(Square(301, 602, 500e-6));
        await bench.SwitchOnAsync("SIM:TEMP 30;:SENS:RANG 0.5");
        var frames = await bench.CaptureAsync(20);
        Complex Volts(double hertz) => frames.Select(frame => frame.Volts(hertz)).Aggregate(Complex.Add) / frames.Count;

        // The same unit's own tones show what each harmonic should give: a sine is a cosine at -90 degrees.
        foreach (var n in new[] { 1, 3 })
        {
            await bench.SetAsync(
                FormattableString.Invariant($"SOUR:TONE {301e3 * n},{500e-6 * 4 / Math.PI / n / Math.Sqrt(2)},-90"));
            Assert.Equal(0, ((Volts(301e3 * n) / await bench.MeanVoltsAsync(301e3 * n)) - 1).Magnitude, 1e-4);
        }

        // The seventh, 2107 kHz, lands on 107 kHz.
        var frontEnd = new FrontEnd(1, ModuleModels.M1.Channels[0].RangesV);
        var seventh = Volts(301e3) / 7 * frontEnd.Response(2107e3, 0.512) / frontEnd.Response(301e3, 0.512);
        Assert.Equal(0, ((Volts(107e3) / seventh) - 1).Magnitude, 1e-3);
        Assert.InRange(Volts(602e3).Magnitude, 0, 1e-6);
    }

    [Fact]
    public async Task Waveform_follows_the_loads_modulation_and_reaches_a_neighbour()
    {
        var load = VirtualLoad.Resistor(400) with { Modulation = (_, _) => 0.02 };
        await using var rack = await VirtualRack.StartAsync(new() { Count = 2, FreeRunningClocks = true, Load = _ => load });
        await using Bench source = new(rack.Modules[0]), listener = new(rack.Modules[1]);
        await listener.SetAsync("SENS:RANG 0.008");
        await source.TryWaveformAsync(Square(10, 20, 80e-6));
        await source.SwitchOnAsync("SIM:TEMP 40;:SENS:RANG 0.1");
        async Task<(Complex Own, double Heard)> ReadAsync() =>
            (await source.MeanVoltsAsync(30e3), (await listener.CaptureAsync(1))[0].Volts(30e3).Magnitude);

        var square = await ReadAsync();
        await source.SetAsync(FormattableString.Invariant($"SOUR:TONE 30000,{80e-6 * 4 / Math.PI / 3 / Math.Sqrt(2)},-90"));
        var sine = await ReadAsync();

        // The 197th and 203rd harmonics alias onto the third.
        Assert.Equal(0, ((square.Own / sine.Own) - 1).Magnitude, 3e-3);
        Assert.Equal(1, square.Heard / sine.Heard, 5e-3);
    }

    private static float[] Square(int kilohertz, int steps, double peakA) =>
        [.. Enumerable.Range(0, steps).Select(step => (float)(2L * step * kilohertz / steps % 2 == 0 ? peakA : -peakA))];
}
