using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance.Planning;
using BioZ.Lxi.Scpi;

namespace BioZ.Acquisition.Tests.Safety;

[Quick]
public class StepStopTests
{
    /// <summary>The STOP comes while that command of the step from one module to the other is held up.</summary>
    [Theory]
    [InlineData(true, 0, "OUTP OFF")]
    [InlineData(true, 1, "SOUR1:TONE ")]
    [InlineData(false, 0, "OUTP OFF")]
    [InlineData(false, 0, "SOUR1:CLE")]
    public async Task No_next_step_undoes_a_stop(bool isFromThisHost, int module, string command)
    {
        await using var rig = await Rig.StartAsync(2, throughProxies: true);
        using var otherProgram = new ScpiClient(rig.Modules[0].Address, TimeSpan.FromSeconds(5));
        var witness = new OutputWitness(rig.Modules);
        var run = await StartAsync(rig);
        var (lastHz, switchOnsAtStop) = (0.0, -1);
        rig.Modules[0].OutputChanged += output => lastHz = output.IsOn ? output.Tones[0].FrequencyHz : lastHz;
        rig.Proxies[module].EditCommand = line =>
        {
            if (switchOnsAtStop < 0 && lastHz == 90e3 && line.Contains(command, StringComparison.Ordinal))
            {
                switchOnsAtStop = witness.SwitchOns;
                (isFromThisHost ? Task.Run(() => rig.Lab.Interlock.Stop(Rig.Reviewer))
                    : otherProgram.QueryAsync(":OUTP OFF;*OPC?")).Wait();
            }

            return line;
        };

        await Eventually.Holds(() => run.Completion.IsCompleted);

        Assert.Contains(isFromThisHost ? "Stopped by" : "switched off by another program", run.EndReason);
        Assert.Equal(switchOnsAtStop, witness.SwitchOns);
        Assert.All(rig.Modules, each => Assert.False(each.Output.IsOn));
    }

    [Fact]
    public async Task A_module_that_restarts_while_it_waits_for_its_turn_ends_the_run()
    {
        await using var rig = await Rig.StartAsync(2);
        var run = await StartAsync(rig, frames: 1000);
        Assert.Equal((2, 0.5), (rig.Lab.Interlock.Status().On.Count, rig.Lab.Interlock.Status().ShareOfLimit));
        await rig.Modules[1].RebootAsync();
        var witness = new OutputWitness([rig.Modules[1]]);

        await Eventually.Holds(() => run.Completion.IsCompleted);

        Assert.StartsWith("V0002 dropped out", run.EndReason);
        Assert.Empty(rig.Lab.Interlock.Status().On);
        Assert.Equal((0, false), (witness.SwitchOns, rig.Modules[0].Output.IsOn));
    }

    private static Task<Run> StartAsync(Rig rig, int frames = 10)
    {
        var sweep = new SteppedSweep(10e3, 90e3, 2) { Timing = new StepTiming(frames) };
        return rig.Lab.Experiment.StartAsync(
            Rig.Operator,
            Readout.Uncalibrated(new SiteRequest("V0001") { Sweep = sweep }, new SiteRequest("V0002") { Sweep = sweep }));
    }
}
