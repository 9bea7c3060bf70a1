using System.Runtime.InteropServices;
using BioZ.Instruments;
using BioZ.Web.Hosting;

namespace BioZ.Web.Health;

/// <summary>
/// Gives freed native memory back to the system. glibc keeps the most that SQLite ever took in each of its arenas, of which it
/// makes eight a core, so a host that exports for hours would keep growing. With another C library it does nothing.
/// </summary>
internal sealed class NativeHeapTrimmer(BackgroundWork background, TimeProvider time)
    : RestartingService(background, "giving memory back to the system")
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(30);

    private delegate int MallocTrim(nuint keptBytes);

    protected override async Task LoopAsync(CancellationToken stopping)
    {
        if (!NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "malloc_trim", out var address))
        {
            return;
        }

        var trim = Marshal.GetDelegateForFunctionPointer<MallocTrim>(address);
        using var timer = new PeriodicTimer(Interval, time);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            trim(keptBytes: 0);
        }
    }
}
