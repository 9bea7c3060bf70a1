using BioZ.Storage.Accounts;
using BioZ.Web.Live;
using BioZ.Web.Status;

namespace BioZ.Web.Health;

/// <summary>The host's health over HTTP, and the readings that viewers share.</summary>
internal static class HealthRoutes
{
    public static void AddHealth(this IServiceCollection services) => services
        .AddSingleton<StartObstacle>()
        .AddSingleton<StatusCache>().AddSingleton<LiveReadingCache>().AddSingleton<OverloadWatch>().AddSingleton<ViewerTraffic>()
        .AddSingleton<HostMonitor>().AddHostedService(provider => provider.GetRequiredService<HostMonitor>())
        .AddHostedService<NativeHeapTrimmer>();

    public static void Map(IEndpointRouteBuilder api) =>
        api.MapGet("/status/host", (Actor actor, HostMonitor monitor) => monitor.Read(actor))
            .WithSummary("Frames, losses, queues, latency, clock offsets, and what the server takes of its machine.");
}
