using BioZ.Instruments;

namespace BioZ.Web.Hosting;

/// <summary>A hosted loop whose failure raises an alarm and restarts it. Otherwise it would end the whole server.</summary>
/// <param name="activity">Completes "BioZ failed while …".</param>
internal abstract class RestartingService(BackgroundWork background, string activity) : BackgroundService
{
    protected sealed override Task ExecuteAsync(CancellationToken stoppingToken) =>
        background.KeepRunningAsync(activity, () => LoopAsync(stoppingToken), stoppingToken);

    protected abstract Task LoopAsync(CancellationToken stopping);
}
