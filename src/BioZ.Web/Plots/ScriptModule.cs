using Microsoft.JSInterop;

namespace BioZ.Web.Plots;

/// <summary>One of our scripts, loaded on first use. A browser that has gone away is not an error.</summary>
/// <param name="name">Its file under <c>js</c>, without the ending.</param>
internal sealed class ScriptModule(string name) : IAsyncDisposable
{
    private Task<IJSObjectReference>? _module;
    private bool _isDisposed;

    /// <summary>False if the browser did not answer.</summary>
    public async Task<bool> CallAsync(IJSRuntime browser, string function, params object?[] arguments)
    {
        try
        {
            _module = _module is null or { IsFaulted: true } or { IsCanceled: true }
                ? browser.InvokeAsync<IJSObjectReference>("import", $"./js/{name}.js").AsTask()
                : _module;
            var module = await _module;
            if (!_isDisposed)
            {
                await module.InvokeVoidAsync(function, arguments);
            }

            return !_isDisposed;
        }
        catch (Exception failure) when (IsGone(failure))
        {
            return false;
        }
    }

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
}
