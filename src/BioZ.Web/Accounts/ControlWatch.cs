using BioZ.Acquisition.Safety;
using BioZ.Instruments;
using BioZ.Web.Hosting;

namespace BioZ.Web.Accounts;

/// <summary>Frees control soon after its holder loses the right to it, which a command in another process can cause.</summary>
internal sealed class ControlWatch(BackgroundWork background, ControlDesk control, TimeProvider time)
    : RestartingService(background, "checking who may keep control")
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250);

    protected override async Task LoopAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(Period, time);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            control.DropFormerOperators();
        }
    }
}
