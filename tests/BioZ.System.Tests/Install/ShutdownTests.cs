using System.Net.Http.Json;
using System.Text.Json;
using BioZ.Emulator;
using BioZ.Lxi.Scpi;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Install;

public class ShutdownTests
{
    [Theory]
    [InlineData("-INT")]
    [InlineData("-TERM")]
    public async Task A_signal_switches_the_current_off_and_closes_the_session(string signal)
    {
        using var data = new ScratchFolder();
        using var folder = DataFolder.Open(data.Path);
        await using var audit = new AuditLog(folder, TimeProvider.System);
        var token = new ApiTokens(folder, audit, TimeProvider.System).Create(Actor.CommandLine, "test", Roles.Operator).Secret;
        await using var rack = await VirtualRack.StartAsync(new() { FreeRunningClocks = true });
        var module = rack.Modules[0];
        File.WriteAllText(data["appsettings.json"], $$"""{ "Urls": "http://127.0.0.1:0", "Modules": ["{{module.Address}}"] }""");

        using var bioz = BiozProcess.StartInterruptible("serve", "--data", data.Path, "--json");
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new(JsonElement.Parse(await bioz.NextLineContainingAsync("url")).GetProperty("url").GetString()!),
            DefaultRequestHeaders = { Authorization = new("Bearer", token) },
        };
        object[] tones = [new { frequencyHz = 50e3, currentA = 1e-4 }];
        (await http.PostAsJsonAsync("api/v1/runs", new { modules = (string[])[$"{module.Address}"], tones, uncalibrated = true }))
            .EnsureSuccessStatusCode();
        (await http.PostAsJsonAsync("api/v1/recordings", new { })).EnsureSuccessStatusCode();
        await Task.Delay(300);
        Assert.True(module.Output.IsOn);
        await OtherProgram.RunAsync("kill", signal, $"{bioz.Process.Id}");

        Assert.Equal(0, (await bioz.FinishAsync()).ExitCode);
        using var scpi = new ScpiClient(module.Address, TimeSpan.FromSeconds(10));

        // A lost link would have switched it off too, but as a trip.
        Assert.Equal("0;NONE", (await scpi.QueryAsync(":OUTP?;:OUTP:PROT:TRIP?")).Trim());
        var session = Assert.Single(new SessionStore(folder, audit).List(Actor.CommandLine));
        Assert.Equal((SessionState.Complete, true), (session.State, session.DurationS > 0.2));
    }
}
