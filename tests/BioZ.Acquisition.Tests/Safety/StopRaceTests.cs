using System.Collections.Concurrent;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance;
using BioZ.Impedance.Planning;
using BioZ.Instruments;

namespace BioZ.Acquisition.Tests.Safety;

/// <summary>STOP is given at seeded moments: while a run is starting, and while it steps.</summary>
[Quick]
public class StopRaceTests
{
    [Theory]
    [InlineData(OutputKind.PatientLimited, 1)]
    [InlineData(OutputKind.BenchOnly, 2)]
    public async Task No_output_is_told_to_go_on_once_stop_has_returned(OutputKind kind, int seed)
    {
        var (random, driver) = (new Random(seed), new SteppingDriver(kind));
        await using var host = new SecondHost([], drivers: [driver]);
        var request = new RunRequest([], [])
        {
            Sources = [SteppingDriver.Request(kind == OutputKind.BenchOnly ? [] : Rig.Tones("50k:100u"))],
            NoPersonConnected = true,
        };
        for (var round = 0; round < 30; round++)
        {
            driver.Commands.Clear();
            var (isDuringStart, starting) = (round % 2 == 0, host.Lab.Experiment.StartAsync(Rig.Operator, request));
            await (isDuringStart ? Task.Delay(random.Next(15)) : Eventually.Holds(() => !driver.Commands.IsEmpty));
            Thread.SpinWait(random.Next(20_000));

            host.Lab.Interlock.Stop(Rig.Reviewer);
            var whenStopReturned = driver.Commands.ToArray();

            await EndAsync(starting);
            Assert.Equal(whenStopReturned, driver.Commands);
            Assert.False(whenStopReturned.LastOrDefault());
        }
    }

    [Fact]
    public async Task On_a_sweeping_modules_wire_no_on_follows_the_final_off()
    {
        var (random, wire) = (new Random(3), new ConcurrentQueue<string>());
        await using var rig = await Rig.StartAsync(throughProxies: true);
        rig.Proxies[0].EditCommand = line =>
        {
            wire.Enqueue(line);
            return line;
        };
        var sweep = new SteppedSweep(10e3, 90e3, 5) { Timing = new StepTiming(Frames: 1) };
        var request = new RunRequest([new SiteRequest("V0001") { Sweep = sweep }], []) { Uncalibrated = true };
        for (var round = 0; round < 16; round++)
        {
            wire.Clear();
            var (commands, starting) = (random.Next(40), rig.Lab.Experiment.StartAsync(Rig.Operator, request));
            SpinWait.SpinUntil(() => wire.Count >= commands || starting.IsFaulted);

            rig.Lab.Interlock.Stop(Rig.Reviewer);
            await EndAsync(starting);
            await rig.Lab.Modules.RefreshAsync();

            Assert.Equal(":OUTP OFF", wire.Last(line => line.StartsWith(":OUTP O", StringComparison.Ordinal)));
            Assert.Equal((false, "NONE"), (rig.Modules[0].Output.IsOn, rig.Modules[0].Output.Trip));
        }
    }

    private static async Task EndAsync(Task<Run> starting)
    {
        try
        {
            await (await starting).Completion;
        }
        catch (SafetyRefusalException refusal)
        {
            Assert.StartsWith("Cut short.", refusal.Message);
        }
    }
}
