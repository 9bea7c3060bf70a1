using System.Text.Json;
using System.Text.RegularExpressions;
using BioZ.Acquisition.Safety;
using BioZ.Acquisition.Tests.Rigs;
using BioZ.Emulator;
using BioZ.Emulator.Subjects;
using BioZ.Impedance;
using BioZ.Instruments.FirmwareCheck;
using BioZ.Lxi;
using BioZ.Lxi.Modules;
using BioZ.Lxi.Scpi;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.SystemTests.Conformance;

public sealed class ModuleCheckTests
{
    [Fact]
    public async Task Both_models_conform_and_the_command_reports_each_clause()
    {
        await using Bench q4 = await Bench.StartAsync(), m1 = await Bench.StartAsync(VirtualModel.M1);
        using var scratch = new ScratchFolder();

        var command = BiozProcess.JsonAsync("check-module", $"{m1.Module.Address}", "--data", scratch.Path);
        var report = await q4.CheckAsync(q4.Module.Address);
        var json = await command;

        Assert.Equal(["waveform Skipped", "limit-waveform Skipped"], NotPassed(report));
        Assert.Equal(["ring", "matrix"], json.GetProperty("clauses").EnumerateArray()
            .Where(clause => Text(clause, "verdict") != "pass").Select(clause => Text(clause, "clause")));
        Assert.True(json.GetProperty("conforms").GetBoolean());
        Assert.Equal(["module.checked", "module.check"], q4.AuditedActions());
        Assert.All([q4, m1], bench => Assert.True(bench is { WasOn: true, WasUnsafe: false, IsAtRest: true }));
    }

    [Fact]
    public async Task Each_fault_of_the_firmware_fails_its_clause_and_no_current_leaves_the_fixture()
    {
        static Action<ModuleProxy> Commands(string pattern, string replacement) =>
            proxy => proxy.EditCommand = line => Regex.Replace(line, pattern, replacement);
        static Action<ModuleProxy> Headers(Func<PacketHeader, PacketHeader> edit) => proxy => proxy.EditPacket = packet =>
        {
            edit(PacketHeader.Read(packet)).Write(packet);
            return packet;
        };
        (string Clause, Action<ModuleProxy> Spoil)[] faults =
        [
            ("option", Commands(@"\*OPT\?", "*OPC?")),
            ("fixture", Commands("ROUT:FIXT [0-9]+", "ROUT:FIXT OFF")),
            ("matrix", Commands("ROUT:SOUR1 2,2", "ROUT:SOUR1 2,3")),
            ("stale-counter", Commands("OUTP ON,[0-9]+", "OUTP ON")),
            ("trip-stop", Commands(@"\*RST", "*RST;:OUTP:PROT:CLE")),
            ("trip-watchdog", Commands(@"^:OUTP\?$", ":OUTP:PROT:WDOG:FEED;:OUTP?")),
            ("limit", Commands(@"TONE 50000,0\.000505", "TONE 50000,0.0005")),
            ("signal", Headers(header => header with { VoltsPerCode = header.VoltsPerCode * MathF.Sqrt(2) })),
            ("packets", Headers(header => header with { Status = header.Status | PacketStatus.OutputOn })),
            ("sequence", Headers(header => header with { FrameNumber = 2 * header.FrameNumber })),
            ("resume", Headers(header => header with { Sequence = header.Sequence + 1 })),
        ];

        await Task.WhenAll(faults.Select(async fault =>
        {
            await using var bench = await Bench.StartAsync();
            using var proxy = new ModuleProxy(bench.Module.Address);
            fault.Spoil(proxy);

            var report = await bench.CheckAsync(proxy.Address);

            Assert.Contains($"{fault.Clause} Fail", NotPassed(report));
            Assert.True(bench is { WasUnsafe: false, IsAtRest: true } && !report.Conforms, fault.Clause);
            Assert.Equal(fault.Clause is not ("option" or "fixture"), bench.WasOn);
        }));
    }

    [Fact]
    public async Task Module_that_will_not_switch_off_is_left_on_its_fixture_without_tones()
    {
        await using var bench = await Bench.StartAsync();
        using var proxy = new ModuleProxy(bench.Module.Address) { EditCommand = line => line.Replace(":OUTP OFF;", "") };

        var report = await bench.CheckAsync(proxy.Address);

        Assert.Contains("cut its power", report.Problem);
        Assert.Equal(Verdict.Skipped, report.Clauses[^2].Verdict);
        Assert.True(bench.Module.Output is { IsOnFixture: true, Tones: [] } && !bench.WasUnsafe);
    }

    [Fact]
    public async Task A_bench_meter_that_may_be_on_blocks_the_check()
    {
        await using var bench = await Bench.StartAsync();
        File.WriteAllText(bench.Folder.PathOf("excitation.meter"), "");

        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(() => bench.CheckAsync(bench.Module.Address));

        Assert.Contains("was not seen to switch off", refusal.Message);
        Assert.False(bench.WasOn);
    }

    [Fact]
    public async Task Module_or_folder_in_use_is_refused_and_left_alone()
    {
        await using var bench = await Bench.StartAsync();
        using (new ExcitationLock(bench.Folder))
        {
            await Assert.ThrowsAsync<SafetyRefusalException>(() => bench.CheckAsync(bench.Module.Address));
        }

        using var owner = new ScpiClient(bench.Module.Address, TimeSpan.FromSeconds(30));
        var counter = await owner.QueryAsync("SOUR:TONE 9000,1e-6,0;:OUTP:PROT:WDOG 5;:OUTP ON;:SYST:SETT?");

        await Assert.ThrowsAsync<SafetyRefusalException>(() => bench.CheckAsync(bench.Module.Address));
        Assert.Equal($"1;{counter}", await owner.QueryAsync("OUTP?;:SYST:SETT?"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Stop_ends_the_check_whether_it_comes_through_the_folder_or_the_module(bool throughFolder)
    {
        await using var bench = await Bench.StartAsync();
        using var other = new ScpiClient(bench.Module.Address, TimeSpan.FromSeconds(30));
        await other.QueryAsync("*OPC?");
        bench.Module.OutputChanged += output =>
        {
            if (output.IsOn && throughFolder)
            {
                File.WriteAllText(bench.Folder.PathOf("excitation.stop"), "");
            }
            else if (output.IsOn)
            {
                other.TrySend("OUTP OFF");
            }
        };

        var refusal = await Assert.ThrowsAsync<SafetyRefusalException>(() => bench.CheckAsync(bench.Module.Address));

        Assert.Contains("STOP", refusal.Message);
        Assert.True(bench.Module.Output is { IsOn: false, Tones: [] });
    }

    private static string? Text(JsonElement clause, string key) => clause.GetProperty(key).GetString();

    private static IEnumerable<string> NotPassed(CheckReport report) =>
        report.Clauses.Where(clause => clause.Verdict != Verdict.Pass).Select(clause => $"{clause.Clause} {clause.Verdict}");

    /// <summary>One module, watched from inside, and a data folder.</summary>
    private sealed class Bench : IAsyncDisposable
    {
        private readonly ScratchFolder _scratch = new();
        private readonly VirtualRack _rack;
        private readonly AuditLog _audit;

        private Bench(VirtualRack rack)
        {
            (_rack, Folder) = (rack, DataFolder.Open(_scratch.Path));
            _audit = new AuditLog(Folder, TimeProvider.System);
            Module.OutputChanged += output =>
            {
                WasOn |= output.IsOn;
                WasUnsafe |= output.IsOn
                    && (!output.IsOnFixture || output.Waveform.Count > 0 || output.Tones.Sum(tone => tone.CurrentA) > 10e-6);
            };
        }

        public DataFolder Folder { get; }
        public VirtualModule Module => _rack.Modules[0];
        public bool WasOn { get; private set; }
        public bool WasUnsafe { get; private set; }
        public bool IsAtRest => Module.Output is { IsOn: false, Tones: [], Waveform: [], IsOnFixture: false, Trip: "NONE" };

        public static async Task<Bench> StartAsync(VirtualModel model = VirtualModel.Q4) => new(await VirtualRack.StartAsync(
            new() { Models = [model], FreeRunningClocks = true, Subject = VirtualSubject.Chest() }));

        public Task<CheckReport> CheckAsync(DeviceAddress address) =>
            new ModuleCheck(Folder, _audit).RunAsync(Actor.CommandLine, address, null, default);

        public IEnumerable<string> AuditedActions() =>
            new AuditReader(Folder, _audit).Read(Actor.CommandLine, new AuditFilter(), 10, null)
                .Entries.Select(entry => entry.Action);

        public async ValueTask DisposeAsync()
        {
            await _rack.DisposeAsync();
            await _audit.DisposeAsync();
            Folder.Dispose();
            _scratch.Dispose();
        }
    }
}
