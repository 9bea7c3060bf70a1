using BioZ.Emulator.Loads;
using BioZ.Emulator.Timing;
using BioZ.Lxi.Modules;

namespace BioZ.Emulator.Tests;

public class ClockTests
{
    [Fact]
    public async Task One_event_lands_in_the_same_frame_of_four_modules_before_and_after_the_grandmaster_dies()
    {
        await using var rack = await StartAsync(new() { Count = 5 });
        Assert.True(rack.Modules.Max(module => Math.Abs(module.TrueClockLeadNs(rack.Modules[0]))) > 100_000_000);
        await rack.WaitForClocksAsync();
        var grandmaster = rack.Grandmaster!;
        var four = rack.Modules.Where(module => module != grandmaster).ToList();
        var before = await FindEventAsync(rack, four);

        await grandmaster.PowerOffAsync();
        await Eventually.Holds(() => rack.Grandmaster is not null);
        await rack.WaitForClocksAsync();
        var after = await FindEventAsync(rack, four);

        // Where in the frame it began, which is far finer than a frame. No clock stepped when the new grandmaster took over.
        Assert.All([before, after], found => Assert.InRange(found.Max(at => at.Us) - found.Min(at => at.Us), 0, 10));
        Assert.Equal(before.Select(at => at.Steps), after.Select(at => at.Steps));
        Assert.All(before, at => Assert.True(at.Steps > 0));
    }

    [Fact]
    public async Task Without_ptp_the_event_is_as_far_apart_as_the_clocks_really_are()
    {
        await using var rack = await StartAsync(new() { Count = 2, FreeRunningClocks = true });

        var found = await FindEventAsync(rack, rack.Modules);

        Assert.Equal(rack.Modules[1].TrueClockLeadNs(rack.Modules[0]) / 1e3, found[1].Us - found[0].Us, 1000.0);
        Assert.True(Math.Abs(found[1].Us - found[0].Us) > 100_000);
    }

    [Fact]
    public async Task Rebooted_grandmaster_does_not_force_its_wrong_time_on_the_others()
    {
        await using var rack = await StartAsync(new() { Count = 3 });
        await rack.WaitForClocksAsync();
        var rebooted = rack.Grandmaster!;

        await rebooted.RebootAsync();
        await Eventually.Holds(() => rebooted.Clock.State == ClockState.Slave);
        await rack.WaitForClocksAsync();

        Assert.NotSame(rebooted, rack.Grandmaster);
        Assert.InRange(rebooted.TrueClockLeadNs(rack.Grandmaster!), -20_000, 20_000);
    }

    [Fact]
    public async Task Sixty_four_modules_agree_on_one_grandmaster()
    {
        await using var rack = await StartAsync(new() { Count = 64 });

        await rack.WaitForClocksAsync().WaitAsync(TimeSpan.FromMinutes(1));

        Assert.All(rack.Modules, module => Assert.InRange(module.TrueClockLeadNs(rack.Grandmaster!), -20_000, 20_000));
    }

    [Theory]
    [InlineData(2_500_300_000)]
    [InlineData(-1_000_000_007)]
    public void Step_moves_frame_numbers_and_loses_no_sequence_number(long stepNs)
    {
        var before = new ClockSegment(
            Sequence: 100, FrameNumber: 5_000_000, StartNs: 7_000, Rate: 1.00005, Steps: 0, IsLocked: false, OffsetNs: 0);

        var after = before.After(20_500_000).SteppedBy(stepNs);

        Assert.Equal((121, 1u), (after.Sequence, after.Steps));
        Assert.InRange(after.StartNs - before.StartOf(121), 0, 1_000_000);
        Assert.InRange(after.Read(90_000_000) - before.Read(90_000_000) - stepNs, -2, 2);
    }

    private static Task<VirtualRack> StartAsync(VirtualRackOptions options) =>
        VirtualRack.StartAsync(options with { Load = _ => VirtualLoad.Resistor(100), SeparateSamples = true });

    /// <summary>Plays a step of 20 %, and finds from each module's packets when it began on that module's clock.</summary>
    private static async Task<(long Us, uint Steps)[]> FindEventAsync(VirtualRack rack, IReadOnlyList<VirtualModule> modules)
    {
        var (waiting, played) = (modules.Count, TimeSpan.FromMilliseconds(50));
        void PlayOnceAllListen() => _ = Interlocked.Decrement(ref waiting) == 0 ? rack.PlayEvent(0.2, played) : 0;
        return await Task.WhenAll(modules.Select(async module =>
        {
            await using var bench = new Bench(module);
            await bench.SwitchOnAsync("SOUR:TONE 50000,100e-6,0;:SENS:RANG 0.03");
            var rest = (await bench.MeanVoltsAsync(50e3)).Magnitude;
            double Rise(Frame frame) => frame.Volts(50e3).Magnitude - rest;
            var edge =
                await bench.DuringAsync(PlayOnceAllListen).SkipWhile(frame => Rise(frame) < 1e-4 * rest).Take(2).ToListAsync();
            await bench.SetAsync("OUTP OFF");
            return (((edge[0].Number + 1) * 1000) - (long)(1000 * Rise(edge[0]) / Rise(edge[1])), edge[0].Packet.ClockSteps);
        }));
    }
}
