using BioZ.Acquisition;

namespace BioZ.Web.Accounts;

/// <summary>Frees control soon after its holder loses the right to it, which a command in another process can cause.</summary>
internal sealed class ControlWatch(Laboratory lab, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            lab.Control.DropFormerOperators();
        }
    }
}
