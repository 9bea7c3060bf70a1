using BioZ.Acquisition.Tests.Rigs;

namespace BioZ.Acquisition.Tests.Safety;

[Quick]
public class DropoutTests
{
    [Fact]
    public async Task The_module_that_returns_resumes_without_the_one_that_is_away_and_each_dropout_has_an_alarm()
    {
        await using var rig = await Rig.StartAsync(count: 3);
        using PatchPort second = new(rig.Modules[1].Address), third = new(rig.Modules[2].Address);
        await using var host = new SecondHost([rig.Modules[0].Address, second.Address, third.Address]);
        await host.Lab.Modules.RefreshAsync();
        var run = await host.Lab.Experiment.StartAsync(
            Rig.Operator,
            new([new("V0001"), new("V0002"), new("V0003")], Rig.Tones("10k:20u")) { Uncalibrated = true, SeparateSamples = true });

        second.Device = third.Device = null;
        await Eventually.Holds(() => host.Lab.Alarms.Open.Count == 2);
        Assert.Contains("no answer", (await Assert.ThrowsAsync<IOException>(ResumeAsync)).Message);
        second.Device = rig.Modules[1].Address;
        await ResumeAsync();

        Assert.Equal([true, true, false], rig.Modules.Select(module => module.Output.IsOn));
        Assert.Equal(["V0003"], run.Dropouts.Keys);
        second.Device = null;
        await Eventually.Holds(() =>
            host.Lab.Alarms.Open.Count(alarm => alarm.Text.StartsWith("V0002", StringComparison.Ordinal)) == 2);

        Task ResumeAsync() => host.Lab.Experiment.ResumeAsync(Rig.Operator);
    }
}
