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
    // The usual longest time between the two clicks of a double-click.
    private static readonly TimeSpan DoubleClickTime = TimeSpan.FromMilliseconds(500);

    private Task _lastEdit = Task.CompletedTask;
    private int _running;
    private bool _isActing;
    private bool _isAsking;

    /// <summary>
    /// For deciding what to show; the component is redrawn when it changes. Operations check the role themselves.
    /// </summary>
    [CascadingParameter]
    protected Actor Actor { get; set; } = null!;

    protected bool IsBusy => _running > 0 || _isActing;

    [Inject]
    private CurrentActor Person { get; set; } = null!;

    [Inject]
    private PageOperations Operations { get; set; } = null!;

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
            await Operations.RunAsync(() => operation(Person.Value));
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

    /// <summary>
    /// Like <c>RunAsync</c>, for edits that are saved as they are made. Each waits for the one before, whose result it
    /// started from.
    /// </summary>
    protected Task<bool> EditAsync(Action<Actor> edit, string? done = null)
    {
        async Task<bool> AfterAsync(Task before)
        {
            await before;
            return await RunAsync(edit, done);
        }

        var editing = AfterAsync(_lastEdit);
        _lastEdit = editing;
        return editing;
    }

    /// <summary>
    /// Handles a button that creates or starts something, and that is disabled while <see cref="IsBusy"/>. A press that was
    /// on its way before the browser learned of that is ignored. The component stays busy for the length of a double-click,
    /// since a fast act is over before the second press. STOP never comes through here.
    /// </summary>
    protected async Task OnceAsync(Func<Task> act)
    {
        if (_isActing)
        {
            return;
        }

        _isActing = true;
        try
        {
            var doubleClick = Task.Delay(DoubleClickTime);
            await act();
            StateHasChanged();
            await doubleClick;
        }
        finally
        {
            _isActing = false;
        }
    }

    /// <summary>Asks before something that is hard to undo. A second press while the question is open counts as no.</summary>
    /// <param name="verb">The button that agrees.</param>
    protected async Task<bool> ConfirmAsync(string question, string consequence, string verb)
    {
        if (_isAsking)
        {
            return false;
        }

        _isAsking = true;
        try
        {
            return await Questions.ShowMessageBoxAsync(question, consequence, yesText: verb, cancelText: "Cancel") == true;
        }
        finally
        {
            _isAsking = false;
        }
    }
}
