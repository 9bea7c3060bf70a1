using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance;
using BioZ.Instruments;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Safety;

[Quick]
public class OutputKindTests
{
    [Theory]
    [InlineData(OutputKind.BenchOnly)]
    [InlineData(OutputKind.NotControllable)]
    public async Task An_output_that_the_limit_does_not_govern_never_shares_a_run_with_a_module(OutputKind kind)
    {
        var driver = new SteppingDriver(kind);
        await using var rig = await Rig.StartAsync();
        await using var host = new SecondHost([rig.AddressOf(0)], drivers: [driver]);
        var both = rig.Request("50k:100u") with { Sources = [SteppingDriver.Request()], NoPersonConnected = true };

        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(() => host.Lab.Experiment.StartAsync(Rig.Operator, both));

        Assert.Contains("never runs beside a module", refusal.Message);
        Assert.Equal((0, false), (driver.Commands.Count, rig.Modules[0].Output.IsOn));
    }

    [Fact]
    public async Task The_word_that_no_person_is_connected_holds_for_one_start()
    {
        await using var host = new SecondHost([], drivers: [new SteppingDriver(OutputKind.BenchOnly)]);
        var run = await host.Lab.Experiment.StartAsync(
            Rig.Operator, new RunRequest([], []) { Sources = [SteppingDriver.Request()], NoPersonConnected = true });
        await host.Lab.Experiment.FinishAsync(Rig.Operator);

        await Assert.ThrowsAsync<SafetyRefusalException>(() => host.Lab.Experiment.StartAsync(Rig.Operator, run.Plan.Request));
    }

    [Theory]
    [InlineData("50k:200u", true)]
    [InlineData("50k:201u", false)]
    public async Task Another_makers_patient_limited_output_shares_the_limit_with_the_modules(string tone, bool isAllowed)
    {
        // The limit at 50 kHz is 500 µA.
        var driver = new SteppingDriver(OutputKind.PatientLimited);
        await using var rig = await Rig.StartAsync();
        await using var host = new SecondHost([rig.AddressOf(0)], drivers: [driver]);

        var run = await host.Lab.Experiment.StartAsync(
            Rig.Operator, rig.Request("50k:300u") with { Sources = [SteppingDriver.Request(Rig.Tones(tone))] });
        await Eventually.Holds(() => run.Ending is not null || !driver.Commands.IsEmpty);

        Assert.Equal((isAllowed, isAllowed), (run.Ending is null, driver.Commands.Contains(true)));
        Assert.Equal(isAllowed, host.Lab.Interlock.Status() is { On: ["V0001", "Stepper S1"], ShareOfLimit: > 0.999 });
    }

    [Fact]
    public async Task A_run_without_an_output_switches_nothing_on_is_recorded_and_ends_at_stop()
    {
        await using var host = new SecondHost([], drivers: [new SteppingDriver(null)]);
        var run = await host.Lab.Experiment.StartAsync(
            Rig.Operator, new RunRequest([], []) { Sources = [SteppingDriver.Request()], RecordAs = new("S-014") });
        Assert.True(host.Lab.Interlock.Status() is { On: [], Meter: null, ShareOfLimit: 0 });

        host.Lab.Interlock.Stop(Rig.Reviewer);
        await run.Completion;

        var session = Assert.Single(host.Lab.Sessions.List(Rig.Reviewer));
        Assert.Equal(("S-014", false, EndCause.Stop), (session.SubjectCode, session.IsBenchSample, session.Ending?.Cause));
    }

    [Fact]
    public async Task A_meter_that_the_first_release_left_on_is_still_known()
    {
        await using var host = new SecondHost([]);
        await File.WriteAllTextAsync(host.Lab.Folder.PathOf("excitation.meter"), """
            {"Address":{"Host":"127.0.0.1","Port":5025},"Identity":{"Manufacturer":"Keysight Technologies","Model":"E4980A",
            "SerialNumber":"MY0001","Firmware":"B.07.05"},"Limits":{"MinHz":20,"MaxHz":2000000,"MaxV":2,"MaxA":0.02},
            "Title":"E4980A MY0001"}
            """);

        Assert.Equal(
            [new OutputRoute("scpi-meter", "127.0.0.1:5025", "MY0001", "E4980A MY0001")],
            new OutputLedger(host.Lab.Folder).Read());
        await Eventually.Holds(() => host.Lab.Interlock.Status().Meter == new MeterOutput("E4980A MY0001", OutputState.Unknown));
    }
}
