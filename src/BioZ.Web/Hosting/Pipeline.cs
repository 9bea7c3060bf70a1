using System.Text.Json;
using System.Text.Json.Serialization;
using BioZ.Storage;
using BioZ.Web.Accounts;
using BioZ.Web.Layout;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.HttpOverrides;
using MudBlazor;
using MudBlazor.Services;

namespace BioZ.Web.Hosting;

/// <summary>The framework's services, and the order in which a request meets them.</summary>
internal static class Pipeline
{
    /// <summary>A route that takes more says so with <c>RequestSizeLimitAttribute</c>.</summary>
    public const int MaxRequestBytes = 1 << 20;

    public static void AddServices(WebApplicationBuilder builder, DataFolder folder)
    {
        // Unpublished, the static files are still where the build found them.
        if (!Directory.Exists(Path.Combine(AppContext.BaseDirectory, "wwwroot")))
        {
            builder.WebHost.UseStaticWebAssets();
        }

        builder.WebHost.ConfigureKestrel(kestrel =>
            (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, MaxRequestBytes));
        builder.Logging.ClearProviders().AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);

        var services = builder.Services;
        services.AddSingleton<IHostLifetime, OwnedLifetime>();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(10));
        services.AddDataProtection().SetApplicationName("BioZ").PersistKeysToFileSystem(new DirectoryInfo(folder.PathOf("keys")));
        services.AddProblemDetails().AddOpenApi();
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.ConfigureHttpJsonOptions(json =>
            json.SerializerOptions.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase)));
        services.AddRazorComponents().AddInteractiveServerComponents().AddHubOptions(hub =>
        {
            // Pages call themselves stale after four missed beats; the longest note must fit in a message.
            hub.KeepAliveInterval = TimeSpan.FromSeconds(2);
            hub.MaximumReceiveMessageSize = 256 << 10;
        });
        services.AddSingleton<PageOperations>();
        services.AddMudServices(mud =>
        {
            mud.SnackbarConfiguration.PositionClass = Defaults.Classes.Position.BottomRight;
            mud.SnackbarConfiguration.ShowTransitionDuration = mud.SnackbarConfiguration.HideTransitionDuration = 150;
            mud.SnackbarConfiguration.MaximumOpacity = 100;
        });
    }

    public static void Use(WebApplication app, Listening listening)
    {
        if (listening.BehindProxy)
        {
            // The flag is a promise that only the proxy can reach this port, whatever its address.
            var forwarded = new ForwardedHeadersOptions
            {
                ForwardedHeaders =
                    ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedHost | ForwardedHeaders.XForwardedProto,
            };
            forwarded.KnownIPNetworks.Clear();
            forwarded.KnownProxies.Clear();
            app.UseForwardedHeaders(forwarded);
        }

        app.UseStatusCodePages(Problems.ExplainStatusAsync);
        app.Use(Problems.CatchAsync);
        app.Use(BrowserGuards.InvokeAsync);
        app.UseRouting();
        app.UseRateLimiter();
        app.UseAuthentication();
        app.UseAuthorization();
        app.Use(Access.CutOffWhenLostAsync);
        app.UseAntiforgery();
        app.UseMiddleware<RequestKeys>();

        app.MapStaticAssets().AllowAnonymous();
        app.MapGet("/healthz", () => "ok").AllowAnonymous().ExcludeFromDescription();
        app.MapOpenApi();
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode(server =>
        {
            // Samples do not compress, and BrowserGuards forbids framing.
            server.DisableWebSocketCompression = true;
            server.ContentSecurityFrameAncestorsPolicy = null;
        });
    }

    /// <summary>Signals belong to whoever started the host: the command line, or a test.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
