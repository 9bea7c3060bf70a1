using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance;
using BioZ.Lxi.Scpi;

namespace BioZ.Acquisition.Tests.Safety;

/// <summary>Two hosts with separate data folders share no lock. Each of these runs is at 90 % of the limit.</summary>
public class TwoHostTests
{
    private const string Tone = "23k:207u";

    [Theory, Quick]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Two_hosts_that_start_at_the_same_instant_never_both_switch_on(bool firmwareHasClaims)
    {
        await using var rig = await Rig.StartAsync(count: 2);
        using var first = new PatchPort(rig.Modules[0].Address) { HidesClaims = !firmwareHasClaims };
        using var second = new PatchPort(rig.Modules[1].Address) { HidesClaims = !firmwareHasClaims };
        await using SecondHost one = new([first.Address, second.Address]), other = new([second.Address, first.Address]);
        var witness = new OutputWitness(rig.Modules);

        for (var attempt = 0; attempt < 8; attempt++)
        {
            var failures = await Task.WhenAll(
                Record.ExceptionAsync(() => one.RunAsync("V0001", Tone)).AsTask(),
                Record.ExceptionAsync(() => other.RunAsync("V0002", Tone)).AsTask());

            Assert.All(failures.OfType<Exception>(), failure => Assert.IsType<SafetyRefusalException>(failure));
            Assert.InRange(failures.Count(failure => failure is not null), 1, firmwareHasClaims ? 1 : 2);
            await Task.WhenAll(one.Lab.Experiment.FinishAsync(Rig.Operator), other.Lab.Experiment.FinishAsync(Rig.Operator));
        }

        // A refusal leaves nothing behind that would keep either from starting alone.
        await other.RunAsync("V0002", Tone);
        Assert.Equal(0.9, witness.HighestShare, 6);
    }

    [Fact, Quick]
    public async Task A_host_that_knows_only_its_own_module_is_refused_while_another_host_measures()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        await using var command = new SecondHost([rig.Modules[1].Address]);
        var run = await rig.RunAsync(Tone);

        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(() => command.RunAsync("V0002", Tone));

        Assert.Contains("has claimed V0002", refusal.Message);
        Assert.Null(run.EndReason);
        await rig.Lab.Experiment.FinishAsync(Rig.Operator);
        await command.RunAsync("V0002", Tone);
    }

    [Fact]
    public async Task The_claim_of_a_host_that_has_frozen_lapses()
    {
        await using var rig = await Rig.StartAsync();
        using var frozen = new ScpiClient(rig.Modules[0].Address, TimeSpan.FromSeconds(20));
        Assert.Equal("\"lab-pc\"", await frozen.QueryAsync(":SYST:CLA \"lab-pc\";:SYST:CLA?"));

        Assert.Contains("lab-pc", (await Assert.ThrowsAsync<SafetyRefusalException>(() => rig.RunAsync(Tone))).Message);
        await Eventually.Holds(async () => await frozen.QueryAsync(":SYST:CLA?") == "\"\"");

        await rig.RunAsync(Tone);
        Assert.True(rig.Modules[0].Output.IsOn);
    }
}
