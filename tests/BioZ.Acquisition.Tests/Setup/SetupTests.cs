using BioZ.Acquisition.Setup;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator.Loads;
using BioZ.Impedance;
using BioZ.Impedance.Planning;
using BioZ.Storage.Accounts;
using BioZ.Storage.Protocols;

namespace BioZ.Acquisition.Tests.Setup;

public sealed class SetupTests
{
    [Fact]
    public async Task Modules_accept_the_proposal_for_every_purpose()
    {
        await using var rig = await Rig.StartAsync(2);
        var desk = new SetupDesk(rig.Lab);
        foreach (var purpose in Enum.GetValues<Purpose>())
        {
            var protocol = desk.Propose(Rig.Reviewer, purpose, Chosen(("V0001", "Arm"), ("V0002", "Leg"))).Protocol;

            await desk.StartAsync(
                Rig.Operator, protocol, SetupDesk.RequestOf(protocol) with { Uncalibrated = true, AcceptUnsynchronised = true });

            Assert.InRange(Truth.ShareOfLimit(rig.Modules.Select(module => module.Output)), 0.4, 0.8 + 1e-9);
            await rig.Lab.Experiment.FinishAsync(Rig.Operator);
        }

        Assert.Equal(["Arm", "Leg"], rig.Lab.Modules.List(Rig.Reviewer).Select(module => module.Site));
    }

    [Fact]
    public async Task A_protocol_goes_to_the_module_it_names_then_to_the_one_at_its_site()
    {
        await using var rig = await Rig.StartAsync(3);
        var (desk, all) = (new SetupDesk(rig.Lab), new[] { "V0001", "V0002", "V0003" });
        rig.Lab.Modules.Rename(Rig.Operator, "V0003", "", "Leg");

        var bound = desk.Bind(Chosen(("X1", "Neck"), ("X2", "Leg"), ("V0001", "Arm")), all);

        Assert.Equal(["V0002", "V0003", "V0001"], bound.Modules.Select(part => part.SerialNumber));
        Assert.Throws<InvalidRequestException>(() => desk.Bind(bound, all[..2]));
    }

    [Fact]
    public async Task A_start_leaves_a_newer_site_alone_and_is_refused_if_its_own_site_would_replace_it()
    {
        await using var rig = await Rig.StartAsync();
        var (desk, basis) = (new SetupDesk(rig.Lab), new SetupBasis(new Dictionary<string, string> { ["V0001"] = "Arm" }, null));
        await using (var command = new Laboratory(rig.Folder, rig.Lab.Audit, TimeProvider.System))
        {
            command.Modules.Watch([rig.AddressOf(0)]);
            await Eventually.Holds(() => command.Modules.List(Rig.Operator) is [{ Facts: not null }]);
            command.Modules.Rename(Rig.Operator, "V0001", "", "Leg");
        }

        await Assert.ThrowsAsync<Storage.StaleEditException>(
            () => desk.StartAsync(Rig.Operator, Chosen(("V0001", "Neck")), rig.Request("10k:20u"), basis));
        Assert.Null(rig.Lab.Experiment.Run);
        await desk.StartAsync(Rig.Operator, Chosen(("V0001", "Arm")), rig.Request("10k:20u"), basis);

        Assert.Equal("Leg", rig.Lab.Modules.List(Rig.Reviewer).Single().Site);
    }

    [Fact]
    public async Task Carrier_compensation_goes_from_a_protocol_to_the_plan_and_back()
    {
        await using var rig = await Rig.StartAsync();
        var desk = new SetupDesk(rig.Lab);
        var chosen = Chosen(("V0001", "Chest")) with { CompensateCarrier = true };
        var protocol = desk.Propose(Rig.Reviewer, Purpose.ChestImpedance, chosen).Protocol;

        var plan = rig.Lab.Experiment.Preview(Rig.Reviewer, SetupDesk.RequestOf(protocol) with { Uncalibrated = true });

        Assert.True(Assert.Single(plan.Sites).CompensatesCarrier);
        Assert.True(desk.ProtocolOf(plan).CompensateCarrier);
    }

    [Fact]
    public async Task The_check_says_what_to_fix_and_leaves_the_current_off()
    {
        await using var rig = await Rig.StartAsync();
        var check = new ContactCheck(rig.Lab);
        async Task<string> AdviceAsync(string tones, double? rangeV = null)
        {
            var request = rig.Request(tones);
            var findings =
                await check.RunAsync(Rig.Operator, request with { Sites = [request.Sites[0] with { RangeV = rangeV }] });
            await Eventually.Holds(() => !rig.Modules[0].Output.IsOn);
            return string.Join(' ', Assert.Single(findings).Advice);
        }

        Assert.Equal("", await AdviceAsync("50k:100u"));
        Assert.Contains("larger range", await AdviceAsync("50k:100u", 0.008));
        Assert.StartsWith("Noisy at 20 kHz.", await AdviceAsync("20k:10n 50k:400u"));
        rig.Modules[0].Load = VirtualLoad.Resistor(9000);
        Assert.StartsWith("Poor contact", await AdviceAsync("10k:20u"));
        rig.Modules[0].IsLeadOff = true;
        Assert.StartsWith("A lead is off", await AdviceAsync("50k:100u"));
        await Assert.ThrowsAsync<ForbiddenException>(() => check.RunAsync(Rig.Reviewer, rig.Request("50k:100u")));
    }

    private static Protocol Chosen(params (string Module, string Site)[] parts) =>
        new() { Name = "", Modules = [.. parts.Select(part => new ProtocolModule([new([])], part.Site, part.Module))] };
}
