using BioZ.Web.Layout;

namespace BioZ.SystemTests.SharedState;

[Quick]
public sealed class PageOperationsTests
{
    [Fact]
    public async Task A_shutdown_waits_for_an_edit_that_is_under_way_and_starts_no_other()
    {
        var (operations, saved) = (new PageOperations(), new TaskCompletionSource());
        var editing = operations.RunAsync(() => saved.Task);

        var closing = operations.DisposeAsync().AsTask();
        Assert.False(closing.IsCompleted);
        await Assert.ThrowsAsync<OperationCanceledException>(() => operations.RunAsync(() => Task.CompletedTask));

        saved.SetResult();
        await Task.WhenAll(editing, closing);
    }
}
