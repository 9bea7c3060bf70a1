using BioZ.Storage.Accounts;
using BioZ.Web.Health;
using Microsoft.AspNetCore.Components;

namespace BioZ.Web.Layout;

/// <summary>A page or part that looks at changing state at the screen's pace, instead of being told of every change.</summary>
public abstract class RefreshingComponent : ActorComponent, IAsyncDisposable
{
    private const int BeatMs = 50;

    private readonly CancellationTokenSource _closed = new();
    private readonly int _phaseMs = BeatMs * Random.Shared.Next(1000);

    protected abstract TimeSpan Interval { get; }

    /// <summary>It keeps its pace when the host is overloaded.</summary>
    protected virtual bool IsVital => false;

    [Inject]
    private OverloadWatch Overload { get; set; } = null!;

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
        try
        {
            for (var startedMs = Environment.TickCount64; !_closed.IsCancellationRequested;)
            {
                // All tick on one beat, so that the threads wake once. Each slower part has a beat of its own among those, or
                // fifty pages that redraw together would hold up everyone's plots.
                var intervalMs = (long)(IsVital ? Interval : Overload.Stretch(Interval)).TotalMilliseconds;
                var waitMs = startedMs + intervalMs - ((startedMs + _phaseMs) % intervalMs) - Environment.TickCount64;
                await Task.Delay((int)Math.Max(1, waitMs), _closed.Token);
                startedMs = Environment.TickCount64;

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
