using System.Collections.Concurrent;

namespace BioZ.Web.Layout;

/// <summary>Runs pages' operations off their threads, and lets those under way finish before the data folder closes.</summary>
internal sealed class PageOperations : IAsyncDisposable
{
    // An edit or a query needs far less. An export may need more, and must not hold up a shutdown.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<Task, bool> _running = [];
    private bool _isClosed;

    /// <exception cref="OperationCanceledException">The server is shutting down.</exception>
    public async Task RunAsync(Func<Task> operation)
    {
        Task running;
        lock (_gate)
        {
            running = _isClosed ? throw new OperationCanceledException("The server is shutting down.") : Task.Run(operation);
            _running[running] = true;
        }

        try
        {
            await running;
        }
        finally
        {
            _running.TryRemove(running, out _);
        }
    }

    public async ValueTask DisposeAsync()
    {
        lock (_gate)
        {
            _isClosed = true;
        }

        await Task.WhenAll(_running.Keys).WaitAsync(Grace).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
