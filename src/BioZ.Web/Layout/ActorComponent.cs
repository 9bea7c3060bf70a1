using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Web.Accounts;
using BioZ.Web.Hosting;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace BioZ.Web.Layout;

/// <summary>A page or part that acts for the signed-in person.</summary>
public abstract class ActorComponent : ComponentBase
{
    private int _running;

    /// <summary>
    /// For deciding what to show; the component is redrawn when it changes. Operations check the role themselves.
    /// </summary>
    [CascadingParameter]
    protected Actor Actor { get; set; } = null!;

    protected bool IsBusy => _running > 0;

    [Inject]
    private CurrentActor Person { get; set; } = null!;

    [Inject]
    private ISnackbar Messages { get; set; } = null!;

    [Inject]
    private IDialogService Questions { get; set; } = null!;

    [Inject]
    private ILogger<ActorComponent> Log { get; set; } = null!;

    /// <summary>Runs an operation off the page's thread, which the status bar shares, and shows a failure as a message.</summary>
    /// <param name="done">Shown on success.</param>
    /// <returns>Whether it succeeded.</returns>
    protected async Task<bool> RunAsync(Func<Actor, Task> operation, string? done = null)
    {
        _running++;
        try
        {
            await Task.Run(() => operation(Person.Value));
            if (done is not null)
            {
                Messages.Add(done, Severity.Success);
            }

            return true;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
        catch (Exception failure)
        {
            Messages.Add(Problems.Describe(failure, Log), Severity.Warning, message =>
            {
                message.VisibleStateDuration = 12_000;
                message.RequireInteraction = failure is SafetyRefusalException;
            });
            return false;
        }
        finally
        {
            _running--;
        }
    }

    /// <inheritdoc cref="RunAsync(Func{Actor, Task}, string)"/>
    protected Task<bool> RunAsync(Action<Actor> operation, string? done = null) => RunAsync(
        actor =>
        {
            operation(actor);
            return Task.CompletedTask;
        },
        done);

    /// <summary>Like <c>RunAsync</c>, for an operation with a result; the default if it failed.</summary>
    protected async Task<T?> GetAsync<T>(Func<Actor, T> operation)
    {
        var result = default(T);
        await RunAsync(actor => { result = operation(actor); });
        return result;
    }

    /// <summary>Asks before something that is hard to undo.</summary>
    /// <param name="verb">The button that agrees.</param>
    protected async Task<bool> ConfirmAsync(string question, string consequence, string verb) =>
        await Questions.ShowMessageBoxAsync(question, consequence, yesText: verb, cancelText: "Cancel") == true;
}
