using System.Net;
using System.Net.Sockets;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Impedance;
using BioZ.Instruments.Modules;
using BioZ.Lxi;

namespace BioZ.Acquisition.Tests.Modules;

public class AddressChangeTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Modules_that_swap_addresses_are_both_counted_and_stopped(bool areDiscovered)
    {
        await using var rig = await Rig.StartAsync(count: 2);
        var (one, two) = (rig.Modules[0].Address, rig.Modules[1].Address);
        using PatchPort first = new(one), second = new(two);
        await using var host = new SecondHost(areDiscovered ? [] : [first.Address, second.Address]);
        host.Lab.Directory.SetDiscovered(areDiscovered ? [first.Address, second.Address] : []);
        await Eventually.Holds(() => Answering(host).Count == 2);

        first.Device = second.Device = null;
        await Eventually.Holds(() => Answering(host).Count == 0);
        second.Device = one;
        await Eventually.Holds(() => Answering(host).SetEquals([("V0001", second.Address)]) && host.Modules.Count == 2);
        first.Device = two;
        await Eventually.Holds(() => Answering(host).SetEquals([("V0001", second.Address), ("V0002", first.Address)]));

        await rig.Lab.Experiment.StartAsync(Rig.Operator, new([new("V0002")], Rig.Tones("23k:207u")) { Uncalibrated = true });
        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(() => host.RunAsync("V0001", "23k:207u"));
        host.Lab.Interlock.Stop(Rig.Reviewer);

        Assert.Contains("V0002 is on for another program", refusal.Message);
        await Eventually.Holds(() => rig.Modules[1].Output is { IsOn: false, Trip: "STOP" });
        Assert.Equal(2, host.Modules.Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task However_modules_move_swap_and_drop_out_each_one_that_answers_is_listed_once(int seed)
    {
        var random = new Random(seed);
        await using var rig = await Rig.StartAsync(count: 3);
        PatchPort[] ports = [new(), new(), new(), new()];
        var (typed, announcing) = (ports[..2], ports[2..]);
        await using var host = new SecondHost(typed.Select(port => port.Address), new HurriedTime());
        for (var step = 0; step < 60; step++)
        {
            var (port, other) = (random.GetItems(ports, 1)[0], random.GetItems(ports, 1)[0]);
            var unplugged = rig.Modules.Select(module => (DeviceAddress?)module.Address)
                .Except(ports.Select(each => each.Device));
            switch (random.Next(4))
            {
                case 0:
                    port.Device = null;
                    break;
                case 1:
                    port.Device = unplugged.FirstOrDefault(port.Device);
                    break;
                case 2:
                    var (here, there) = (port.Device, other.Device);
                    (port.Device, other.Device) = (there, here);
                    break;
                default:
                    ForgetOneThatIsAway(host);
                    host.Lab.Modules.Watch(typed.Select(each => each.Address));
                    break;
            }

            // An announcement outlives its module for a while.
            host.Lab.Directory.SetDiscovered(
                announcing.Where(each => each.Device is not null || random.Next(2) == 0).Select(each => each.Address));
            var expected = ports.SelectMany(each => rig.Modules.Where(module => module.Address == each.Device)
                .Select(module => (module.Identity.SerialNumber, each.Address))).ToList();
            await (random.Next(3) == 0 ? Task.Delay(random.Next(30)) : Eventually.Holds(() =>
                Answering(host).SetEquals(expected)
                && expected.TrueForAll(each => host.Modules.Count(module => module.Facts?.Id == each.SerialNumber) == 1)));
        }

        Array.ForEach(ports, port => port.Dispose());
    }

    [Fact]
    public async Task Another_modules_answer_does_not_count_as_the_first_being_off()
    {
        await using var rig = await Rig.StartAsync(count: 2);
        using var port = new PatchPort(rig.Modules[0].Address);
        await using var host = new SecondHost([port.Address]);
        var run = await host.RunAsync("V0001", "50k:400u");

        port.Device = rig.Modules[1].Address;
        await run.Completion;
        await Eventually.Holds(() => Answering(host).SetEquals([("V0002", port.Address)]));

        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(() => host.RunAsync("V0002", "50k:400u"));
        Assert.Contains("V0001, not yet seen to be off", refusal.Message);
        await host.Lab.Modules.AddAsync(Rig.Operator, rig.Modules[0].Address.ToString());
        Assert.Equal((0, 2), (host.Lab.Interlock.Status().ShareOfLimit, host.Modules.Count));
    }

    [Fact]
    public async Task After_a_restart_a_silent_address_is_cleared_by_its_modules_serial_number()
    {
        await using var rig = await Rig.StartAsync();
        using PatchPort before = new(rig.Modules[0].Address), after = new();
        await using var host = new SecondHost([before.Address]);
        await Eventually.Holds(() => new AddressBook(host.Lab.Folder).KeyAt(before.Address) is not null);

        before.Device = null;
        await host.RestartAsync([before.Address, after.Address]);
        await Eventually.Holds(() => host.Modules is [{ Problem: not null }, { Problem: not null }]);
        after.Device = rig.Modules[0].Address;

        await Eventually.Holds(() => host.Lab.Interlock.Status().Unknown is []);
        Assert.Equal(after.Address, Assert.Single(host.Modules).Address);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_module_that_takes_another_instruments_address_is_listed_and_stopped(bool isStopFirst)
    {
        await using var rig = await Rig.StartAsync();
        using var disguise = new ModuleProxy(rig.Modules[0].Address) { EditCommand = line => line == "*OPT?" ? "*OPC?" : line };
        using var port = new PatchPort(disguise.Address);
        await rig.RunAsync("10k:20u");
        await using var host = new SecondHost([port.Address], isStopFirst ? null : new HurriedTime());
        await Eventually.Holds(() => host.Modules is [{ IsOtherInstrument: true }]);

        port.Device = rig.Modules[0].Address;
        await (isStopFirst ? Task.CompletedTask : Eventually.Holds(() => host.Modules is [{ Output: OutputState.OnElsewhere }]));
        host.Lab.Interlock.Stop(Rig.Reviewer);

        await Eventually.Holds(() => rig.Modules[0].Output is { IsOn: false, Trip: "STOP" });
        Assert.False(Assert.Single(host.Modules).IsOtherInstrument);
    }

    [Theory]
    [InlineData("HTTP/1.1 400 Bad Request\r\nDate: Mon, 01 Jun 2026 00:00:00 GMT\r\n\r\n")]
    [InlineData("SSH-2.0-Server\r\n")]
    public async Task A_service_that_is_no_instrument_is_refused_and_not_kept(string answer)
    {
        using var service = new TcpListener(IPAddress.Loopback, 0);
        service.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                using var caller = await service.AcceptSocketAsync();
                await caller.ReceiveAsync(new byte[100]);
                await caller.SendAsync(System.Text.Encoding.ASCII.GetBytes(answer));
            }
        });
        await using var host = new SecondHost([]);

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(
            () => host.Lab.Modules.AddAsync(Rig.Operator, $"{service.LocalEndpoint}"));

        Assert.Contains("is not an instrument", refusal.Message);
        Assert.Empty(host.Modules);
    }

    private static HashSet<(string SerialNumber, DeviceAddress Address)> Answering(SecondHost host) =>
        [.. host.Modules.Where(module => module.IsReachable).Select(module => (module.Facts!.Id, module.Address))];

    private static void ForgetOneThatIsAway(SecondHost host)
    {
        if (host.Lab.Directory.Links.Find(link => link is { IsReachable: false, Problem: not null }) is { } away)
        {
            host.Lab.Directory.Remove(away);
        }
    }

    /// <summary>Timers fire 25 times sooner, so that many polls fit into a test.</summary>
    private sealed class HurriedTime : TimeProvider
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            base.CreateTimer(callback, state, dueTime > TimeSpan.Zero ? dueTime / 25 : dueTime, period);
    }
}
