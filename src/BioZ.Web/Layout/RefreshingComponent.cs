using BioZ.Storage.Accounts;

namespace BioZ.Web.Layout;

/// <summary>A page or part that looks at changing state at the screen's pace, instead of being told of every change.</summary>
public abstract class RefreshingComponent : ActorComponent, IAsyncDisposable
{
    private readonly CancellationTokenSource _closed = new();

    protected abstract TimeSpan Interval { get; }

    public virtual async ValueTask DisposeAsync()
    {
        await _closed.CancelAsync();
        GC.SuppressFinalize(this);
    }

    /// <summary>Reads the state to show, from memory only. False if nothing needs redrawing.</summary>
    protected abstract Task<bool> RefreshAsync();

    protected override Task OnInitializedAsync() => RefreshAsync();

    protected override void OnAfterRender(bool firstRender)
    {
        if (firstRender)
        {
            _ = RepeatAsync();
        }
    }

    private async Task RepeatAsync()
    {
        using var timer = new PeriodicTimer(Interval);
        try
        {
            while (await timer.WaitForNextTickAsync(_closed.Token))
            {
                // Someone who has lost access sees nothing new in the moment before their connection is cut.
                if (Actor.Roles != Roles.None && await RefreshAsync())
                {
                    StateHasChanged();
                }
            }
        }
        catch (Exception failure) when (failure is OperationCanceledException or ForbiddenException)
        {
            // The page was closed.
        }
        catch (Exception failure)
        {
            await DispatchExceptionAsync(failure);
        }
    }
}
