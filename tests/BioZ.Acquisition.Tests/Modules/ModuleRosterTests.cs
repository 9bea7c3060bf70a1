using System.Collections.Concurrent;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator;
using BioZ.Impedance;

namespace BioZ.Acquisition.Tests.Modules;

public class ModuleRosterTests
{
    [Fact]
    public async Task A_module_keeps_its_name_and_its_one_row_when_its_address_changes()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        rig.Lab.Modules.Rename(Rig.Operator, "V0001", "Left arm", "wrist");

        rig.Proxies[0].Dispose();
        await Eventually.Holds(() => rig.Lab.Modules.List(Rig.Reviewer) is [{ IsReachable: false, Output: OutputState.Unknown }]);
        await rig.Lab.Modules.AddAsync(Rig.Operator, $"TCPIP::127.0.0.1::{rig.Modules[0].Address.Port}::SOCKET");

        var module = Assert.Single(rig.Lab.Modules.List(Rig.Reviewer));
        Assert.Equal(("Left arm", "wrist", rig.Modules[0].Address, OutputState.Off),
            (module.Name, module.Site, module.Address, module.Output));
    }

    [Fact]
    public async Task A_second_route_to_a_running_module_is_not_taken_for_another_module()
    {
        await using var rig = await Rig.StartAsync(throughProxies: true);
        var run = await rig.RunAsync("10k:20u");

        await rig.Lab.Modules.AddAsync(Rig.Operator, rig.Modules[0].Address.ToString());
        await rig.PassAsync(100);

        Assert.Equal((OutputState.On, null), (Assert.Single(rig.Lab.Modules.List(Rig.Reviewer)).Output, run.EndReason));
    }

    [Fact]
    public async Task Two_devices_with_one_serial_number_are_both_listed_and_neither_is_used()
    {
        await using var rig = await Rig.StartAsync();
        await using var twin = await VirtualRack.StartAsync(new VirtualRackOptions { FreeRunningClocks = true, Seed = 2 });
        await rig.Lab.Modules.AddAsync(Rig.Operator, twin.Modules[0].Address.ToString());

        Assert.Contains("both claim", (await Assert.ThrowsAsync<IOException>(() => rig.RunAsync("10k:20u"))).Message);
        Assert.Equal(2, rig.Lab.Modules.List(Rig.Reviewer).Count);
        Assert.Throws<SafetyRefusalException>(() => rig.Lab.Modules.Forget(Rig.Operator, "V0001"));
    }

    [Fact]
    public async Task A_typed_instrument_that_is_no_module_is_only_asked_who_it_is_and_can_be_removed()
    {
        await using var rig = await Rig.StartAsync();
        await using var other = await VirtualRack.StartAsync(
            new VirtualRackOptions { FreeRunningClocks = true, FirstSerial = 7 });
        var heard = new ConcurrentQueue<string>();
        using var disguise = new ModuleProxy(other.Modules[0].Address);
        disguise.EditCommand = line =>
        {
            heard.Enqueue(line);
            return line == "*OPT?" ? "*OPC?" : line;
        };

        var added = await rig.Lab.Modules.AddAsync(Rig.Operator, disguise.Address.ToString());
        rig.Lab.Interlock.Stop(Rig.Operator);
        await rig.RunAsync("10k:20u");

        Assert.Equal((true, "V0007"), (added.IsOtherInstrument, added.Identity!.SerialNumber));
        Assert.Equal(["*IDN?", "*OPT?"], heard.Distinct());
        Assert.Empty(rig.Lab.Interlock.Status().Unknown);

        rig.Lab.Modules.Forget(Rig.Operator, disguise.Address.ToString());
        Assert.Equal("V0001", Assert.Single(rig.Lab.Modules.List(Rig.Reviewer)).Title);
    }

    [Fact]
    public async Task A_device_that_accepts_and_never_answers_is_an_error_and_is_not_kept()
    {
        await using var rig = await Rig.StartAsync();
        using var silent = new ModuleProxy(rig.Modules[0].Address) { IsCut = true };

        var failure = await Assert.ThrowsAsync<IOException>(
            () => rig.Lab.Modules.AddAsync(Rig.Operator, silent.Address.ToString()));

        Assert.Contains("did not answer", failure.Message);
        Assert.Single(rig.Lab.Modules.List(Rig.Reviewer));
    }
}
