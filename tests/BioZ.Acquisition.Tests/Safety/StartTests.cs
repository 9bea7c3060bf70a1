using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance;
using BioZ.Lxi.Scpi;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Tests.Safety;

[Quick]
public class StartTests
{
    [Fact]
    public async Task The_limit_is_on_the_sum_and_a_refusal_is_logged_with_no_module_touched()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        var witness = new OutputWitness(rig.Modules);
        var spread = new RunRequest([new("V0001"), new("V0002")], Rig.Tones("50k:400u")) { Uncalibrated = true };

        await Assert.ThrowsAsync<SafetyRefusalException>(() => rig.RunAsync("50k:300u", "50k:300u"));
        await Assert.ThrowsAsync<SafetyRefusalException>(() => rig.Lab.Experiment.StartAsync(Rig.Operator, spread));
        await Assert.ThrowsAsync<SafetyRefusalException>(
            () => rig.Lab.Experiment.StartAsync(
                Rig.Operator, spread with { Tones = Rig.Tones("50k:300u"), SeparateSamples = true }));
        await Assert.ThrowsAsync<SafetyRefusalException>(
            () => rig.Lab.Calibrator.CalibrateAsync(
                Rig.Operator, new CalibrationRequest(["V0001"]) { Tones = Rig.Tones("1k:11u") }));

        var refusals = (await rig.AuditAsync()).FindAll(entry => entry.Action == "run.refuse");
        Assert.Equal((0, 4), (witness.Changes, refusals.Count));
        Assert.Contains("120.0 %", refusals[0].Summary);
        Assert.Contains("\"currentA\":0.0003", refusals[0].Details);
    }

    [Fact]
    public async Task The_start_is_in_the_log_with_its_tones_before_any_current_flows()
    {
        await using var rig = await Rig.StartAsync();
        string? loggedAtSwitchOn = null;
        rig.Modules[0].OutputChanged += output =>
        {
            using var database = rig.Folder.OpenDatabase();
            loggedAtSwitchOn ??= output.IsOn
                ? database.Set<AuditEntry>().SingleOrDefault(entry => entry.Action == "run.start")?.Details ?? ""
                : null;
        };

        await rig.Lab.Experiment.StartAsync(Rig.Operator, rig.Request("50k:250u") with { SubjectCode = "S-014" });

        Assert.Contains("\"subjectCode\":\"S-014\"", loggedAtSwitchOn);
        Assert.Contains("\"shareOfLimit\":0.5", loggedAtSwitchOn);
        Assert.Contains("\"frequencyHz\":50000,\"currentA\":0.00025", loggedAtSwitchOn);
    }

    [Fact]
    public async Task One_entry_names_operator_current_and_subject_whenever_the_subject_is_given()
    {
        await using var rig = await Rig.StartAsync();
        var request = rig.Request("50k:250u");
        await Assert.ThrowsAsync<InvalidRequestException>(
            () => rig.Lab.Experiment.StartAsync(Rig.Operator, request with { SubjectCode = "a name" }));
        await rig.Lab.Experiment.StartAsync(Rig.Operator, request with { SubjectCode = "S-014" });

        var inherited = await rig.RecordAsync(0.01);
        await inherited.Completion;
        await rig.Lab.Experiment.StartRecordingAsync(Rig.Operator, new("S-015"));

        Assert.Equal("S-014", inherited.Header.Notes.SubjectCode);
        Assert.Collection(
            (await rig.AuditAsync()).Where(entry => entry.Action is "run.start" or "run.subject")
                .Select(entry => $"{entry.Actor}: {entry.Summary}"),
            start => Assert.Matches(@"^operator-1: Subject S-014\. 50\.0 % of the limit.*250 µA", start),
            later => Assert.Matches(@"^operator-1: Replaced the subject code S-014\. Subject S-015\..*250 µA", later));
    }

    [Fact]
    public async Task No_stored_audit_entry_no_current()
    {
        await using var rig = await Rig.StartAsync();
        rig.Lab.Control.Request(Rig.Operator);
        var witness = new OutputWitness(rig.Modules);

        using (rig.LockDatabase())
        {
            var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(() => rig.RunAsync("50k:100u"));
            Assert.Contains("audit entry", refusal.Message);
        }

        Assert.Equal(0, witness.Changes);
    }

    [Theory]
    [InlineData("50000,0.0001,", "50000,0.0004,")]
    [InlineData("WDOG 0.8", "WDOG 5")]
    [InlineData("FIXT OFF", "FIXT 100")]
    public async Task Settings_that_read_back_wrong_are_never_switched_on(string sent, string received)
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        var witness = new OutputWitness(rig.Modules);
        rig.Proxies[0].EditCommand = line => line.Replace(sent, received, StringComparison.Ordinal);

        Assert.Contains("but holds", (await Assert.ThrowsAsync<SafetyRefusalException>(() => rig.RunAsync("50k:100u"))).Message);
        Assert.Equal(0, witness.SwitchOns);
    }

    [Fact]
    public async Task Settings_changed_after_the_read_back_are_never_switched_on()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        var witness = new OutputWitness(rig.Modules);
        rig.Proxies[0].EditCommand = line =>
            line.Replace(":OUTP ON", ":SOUR:TONE 50000,4e-4,0;:OUTP ON", StringComparison.Ordinal);

        await Assert.ThrowsAnyAsync<Exception>(() => rig.RunAsync("50k:100u"));
        Assert.Equal((0, 4e-4), (witness.SwitchOns, rig.Modules[0].Output.Tones[0].CurrentA));
    }

    [Fact]
    public async Task Simultaneous_starts_give_one_run()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        var witness = new OutputWitness(rig.Modules);

        Task StartAsync(int attempt) => rig.Lab.Experiment.StartAsync(
            Rig.Operator, new RunRequest([new($"V000{1 + (attempt % 2)}")], Rig.Tones("50k:400u")) { Uncalibrated = true });
        var attempts = Enumerable.Range(0, 6).Select(attempt => Record.ExceptionAsync(() => StartAsync(attempt)).AsTask());
        var failures = await Task.WhenAll(attempts);

        Assert.Equal((5, 1), (failures.Count(failure => failure is SafetyRefusalException), witness.SwitchOns));
    }

    [Fact]
    public async Task A_second_program_on_the_data_folder_cannot_start_but_can_stop()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        var run = await rig.RunAsync("50k:100u");
        await using var beside = new Laboratory(rig.Folder, rig.Lab.Audit, TimeProvider.System);
        beside.Modules.Watch([rig.Modules[1].Address]);

        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(
            () => beside.Experiment.StartAsync(
                Rig.Operator, new RunRequest([new("V0002")], Rig.Tones("9k:1u")) { Uncalibrated = true }));
        beside.Interlock.Stop(Rig.Reviewer);

        Assert.Contains("another bioz", refusal.Message);
        await run.Completion;
        Assert.Equal((EndCause.Stop, Rig.Reviewer.Name), (run.Ending!.Cause, run.Ending.Actor));
        Assert.False(rig.Modules[0].Output.IsOn);
    }

    [Fact]
    public async Task A_module_that_is_on_for_someone_else_blocks_a_start_and_ends_a_run()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        using var stranger = new ScpiClient(rig.Modules[1].Address, TimeSpan.FromSeconds(20));
        const string SwitchOn = "OUTP:PROT:CLE;:OUTP:PROT:WDOG 5;:SOUR:TONE 50000,1e-4,0;:OUTP ON;:OUTP?";
        Assert.Equal("1", await stranger.QueryAsync(SwitchOn));

        Assert.Contains(
            "V0002 is on for another", (await Assert.ThrowsAsync<SafetyRefusalException>(() => rig.RunAsync("9k:1u"))).Message);
        rig.Lab.Interlock.Stop(Rig.Reviewer);
        await Eventually.Holds(() => rig.Modules[1].Output.Trip == "STOP");

        var run = await rig.RunAsync("9k:1u");
        Assert.Equal("1", await stranger.QueryAsync(SwitchOn));
        await run.Completion;
        await Eventually.Holds(() => rig.Modules.All(module => !module.Output.IsOn) && rig.Lab.Alarms.Open.Count == 1);
        Assert.Contains("another program", run.EndReason);
    }

    [Fact]
    public async Task A_change_is_checked_like_a_start_and_old_and_new_tones_never_mix()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        var witness = new OutputWitness(rig.Modules);
        var run = await rig.RunAsync("50k:450u", "60k:60u");

        await Assert.ThrowsAsync<SafetyRefusalException>(
            () => rig.Lab.Experiment.ChangeAsync(Rig.Operator, rig.Request("50k:450u", "60k:540u")));
        Assert.Equal((null, 2), (run.EndReason, witness.SwitchOns));

        // Either module alone, changed first, would put the sum at 1.27 or more.
        await rig.Lab.Experiment.ChangeAsync(Rig.Operator, rig.Request("60k:60u", "50k:450u"));
        await rig.Lab.Experiment.ChangeAsync(Rig.Operator, rig.Request("50k:450u", "60k:60u"));
        Assert.Equal(6, witness.SwitchOns);
        Assert.Equal(0.906, witness.HighestShare, 3);
    }

    [Fact]
    public async Task A_module_not_seen_to_be_off_still_counts_until_a_person_forgets_it()
    {
        await using var rig = await Rig.StartAsync(count: 2, throughProxies: true);
        await rig.RunAsync("50k:400u");
        rig.Proxies[0].IsCut = true;
        rig.Lab.Interlock.Stop(Rig.Operator);
        var second = new RunRequest([new("V0002")], Rig.Tones("50k:400u")) { Uncalibrated = true };

        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(() => rig.Lab.Experiment.StartAsync(Rig.Operator, second));
        Assert.Contains("V0001, not yet seen to be off", refusal.Message);
        Assert.Equal(["V0001"], rig.Lab.Interlock.Status().Unknown);

        rig.Lab.Modules.Forget(Rig.Operator, "V0001");
        await rig.Lab.Experiment.StartAsync(Rig.Operator, second);
        Assert.Equal(["V0002"], rig.Lab.Interlock.Status().On);
    }
}
