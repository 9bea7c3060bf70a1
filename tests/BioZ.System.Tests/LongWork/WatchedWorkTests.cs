using BioZ.Web.LongWork;

namespace BioZ.SystemTests.LongWork;

public sealed class WatchedWorkTests
{
    [Theory]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public async Task Work_counts_as_cancelled_only_if_it_stopped_short(bool getsToItsEnd, bool wasCancelled)
    {
        var (work, ending) = (new WatchedWork(), new TaskCompletionSource<bool>());
        var running = work.RunAsync(() => { }, cancel =>
        {
            cancel.Register(() => ending.SetResult(getsToItsEnd));
            return ending.Task;
        });
        Assert.False(await work.RunAsync(() => { }, _ => throw new InvalidOperationException("A second one began.")));

        work.Cancel();

        Assert.Equal((getsToItsEnd, wasCancelled, false), (await running, work.WasCancelled, work.IsRunning));
    }
}
