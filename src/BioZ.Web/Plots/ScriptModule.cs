using Microsoft.JSInterop;
using Microsoft.JSInterop.Infrastructure;

namespace BioZ.Web.Plots;

/// <summary>One of our scripts, loaded on first use. A browser that has gone away is not an error.</summary>
/// <param name="name">Its file under <c>js</c>, without the ending.</param>
internal sealed class ScriptModule(string name) : IAsyncDisposable
{
    private Task<IJSObjectReference>? _module;
    private bool _isDisposed;

    /// <summary>A call that is on its way when the connection drops is never answered.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>False if the browser did not answer.</summary>
    public async Task<bool> CallAsync(IJSRuntime browser, string function, params object?[] arguments) =>
        (await InvokeAsync<IJSVoidResult>(browser, function, arguments)).IsAnswered;

    /// <summary>Null if the browser did not answer.</summary>
    public async Task<T?> AskAsync<T>(IJSRuntime browser, string function, params object?[] arguments)
        where T : struct => await InvokeAsync<T>(browser, function, arguments) is (true, var answer) ? answer : null;

    public async ValueTask DisposeAsync()
    {
        _isDisposed = true;
        try
        {
            await (_module is { IsCompletedSuccessfully: true } loaded ? (await loaded).DisposeAsync() : ValueTask.CompletedTask);
        }
        catch (Exception failure) when (IsGone(failure))
        {
            // Nothing is left to release.
        }
    }

    private static bool IsGone(Exception failure) =>
        failure is JSDisconnectedException or OperationCanceledException or ObjectDisposedException;

    private async ValueTask<(bool IsAnswered, T? Answer)> InvokeAsync<T>(IJSRuntime browser, string function, object?[] arguments)
    {
        try
        {
            _module = _module is null or { IsFaulted: true } or { IsCanceled: true }
                ? browser.InvokeAsync<IJSObjectReference>("import", $"./js/{name}.js").AsTask()
                : _module;
            var module = await _module;
            var answer = _isDisposed ? default : await module.InvokeAsync<T>(function, Patience, arguments);
            return (!_isDisposed, answer);
        }
        catch (Exception failure) when (IsGone(failure))
        {
            return (false, default);
        }
    }
}
