namespace BioZ.Web.LongWork;

/// <summary>A page's long piece of work, which <see cref="WorkProgress"/> shows and cancels. One runs at a time.</summary>
public sealed class WatchedWork
{
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(250);

    private Action? _cancel;
    private volatile Stage _stage = new("", null);

    public bool IsRunning => _cancel is not null;

    /// <summary>Whether the newest work was asked to stop. It may have got to its end all the same.</summary>
    public bool IsCancelRequested { get; private set; }

    /// <summary>Whether the newest work was asked to stop, and did.</summary>
    public bool WasCancelled { get; private set; }

    internal Stage Now => _stage;

    /// <summary>From any thread.</summary>
    /// <param name="share">How much is done, from 0 to 1; null if that is not known.</param>
    public void Report(string step, double? share = null) => _stage = new(step, share);

    public void Cancel()
    {
        IsCancelRequested |= IsRunning;
        _cancel?.Invoke();
    }

    /// <param name="redraw">Called on the caller's thread at the start, and a few times a second until the end.</param>
    /// <param name="work">Gives whether it got to its end.</param>
    /// <returns>The same, or false at once if other work is running.</returns>
    public async Task<bool> RunAsync(Action redraw, Func<CancellationToken, Task<bool>> work)
    {
        if (IsRunning)
        {
            return false;
        }

        using var cancel = new CancellationTokenSource();
        (_cancel, IsCancelRequested, WasCancelled, _stage) = (cancel.Cancel, false, false, new("", null));
        try
        {
            var working = work(cancel.Token);
            do
            {
                redraw();
            }
            while (await Task.WhenAny(working, Task.Delay(RedrawInterval)) != working);

            var isDone = await working;
            WasCancelled = IsCancelRequested && !isDone;
            return isDone;
        }
        finally
        {
            _cancel = null;
        }
    }

    internal sealed record Stage(string Step, double? Share);
}
