using System.Net;
using System.Runtime.CompilerServices;
using BioZ.Acquisition.Live;
using BioZ.Emulator.Loads;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Exports;
using BioZ.Web.Live;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.DependencyInjection;

namespace BioZ.SystemTests.Live;

public class HubTests
{
    [Theory]
    [InlineData(Roles.Reviewer, false)]
    [InlineData(Roles.Operator, true)]
    [InlineData(Roles.Admin, false)]
    public async Task Every_role_gets_every_frame_and_can_stop_until_its_token_is_revoked(Roles role, bool asMessagePack)
    {
        await using var running = await RunningLab.StartAsync();
        running.Rack.Modules[0].Load = VirtualLoad.Resistor(100);
        await running.RunAsync();
        var (token, secret) = running.Dashboard.Get<ApiTokens>().Create(Actor.CommandLine, "script", role);
        await using var hub = Connection(running, secret, asMessagePack);
        await hub.StartAsync();

        var rows = await hub.StreamAsync<LiveRows[]>(nameof(LiveHub.Frames), (object?)null).Take(5).SelectMany(update => update)
            .ToListAsync();
        await hub.InvokeAsync(nameof(LiveHub.Stop));

        Assert.All(rows.Zip(rows.Skip(1)), pair =>
            Assert.Equal(pair.First.FirstRow + (pair.First.Values.Length / 2), pair.Second.FirstRow));
        Assert.Equal(("V0001", "impedance", 10e3), (rows[^1].Module, rows[^1].Kind, rows[^1].FrequenciesHz.Single()));
        Assert.Equal(["uncalibrated", "virtual"], rows[^1].Flags);
        Assert.Equal(100, rows[^1].Values[0], 5.0);
        await Eventually.Holds(() => !running.Rack.Modules[0].Output.IsOn);

        var waiting = hub.StreamAsync<LiveRows[]>(nameof(LiveHub.Frames), (object?)null).ToListAsync().AsTask();
        running.Dashboard.Get<ApiTokens>().Revoke(Actor.CommandLine, token.Id);
        await Eventually.Holds(() => waiting.IsCompleted && hub.State == HubConnectionState.Disconnected);
    }

    [Fact]
    public async Task The_hub_has_no_other_methods_and_is_closed_without_a_token()
    {
        await using var running = await RunningLab.StartAsync();
        await using var hub = Connection(running, token: null, asMessagePack: false);

        Assert.Equal(
            HttpStatusCode.Unauthorized, (await Assert.ThrowsAsync<HttpRequestException>(() => hub.StartAsync())).StatusCode);
        Assert.Equal(
            [nameof(LiveHub.Frames), nameof(LiveHub.Stop)],
            typeof(LiveHub).GetMethods().Where(method => method.DeclaringType == typeof(LiveHub)).Select(method => method.Name)
                .Order());
    }

    [Theory]
    [InlineData(2.5)]
    [InlineData(600)]
    public void Every_sweep_is_sent_once_however_long_it_takes(double periodS)
    {
        var (live, cursor) =
            (new LiveTrack(KnownSession.Tones(1, "M", null, 1e3) with { RateHz = 1 / periodS }), new StrongBox<long>());
        for (var sweep = 0; sweep < 3; sweep++)
        {
            live.WriteFrom(400 + (1000 * sweep * periodS), [100 + sweep, -5], FrameQuality.None, default);

            var rows = Assert.Single(LiveHub.NewRows("run", live, cursor));
            Assert.Equal([100 + sweep, -5], rows.Values);
            Assert.Equal(0.4 + (sweep * periodS), rows.OffsetS + (rows.FirstRow / rows.RateHz), 1e-9);
            Assert.Empty(LiveHub.NewRows("run", live, cursor));
        }
    }

    private static HubConnection Connection(RunningLab running, string? token, bool asMessagePack)
    {
        var builder = new HubConnectionBuilder().WithUrl(
            new Uri(running.Dashboard.Address, LiveHub.Route), http => http.AccessTokenProvider = () => Task.FromResult(token));
        return (asMessagePack ? builder.AddMessagePackProtocol() : builder).Build();
    }
}
