using BioZ.Storage.Sessions;
using BioZ.Web.Layout;
using Microsoft.AspNetCore.Components;

namespace BioZ.Web.Review;

/// <summary>A part of the review page that reads the session's file whenever its question changes.</summary>
/// <remarks>
/// It reads off the page's thread, one question at a time and then the newest, so a fast hand builds no backlog.
/// </remarks>
public abstract class SessionPanel<TAnswer> : ActorComponent
    where TAnswer : class
{
    private (SessionOverview, object)? _asked;
    private bool _isReading;

    [Parameter, EditorRequired]
    public ReviewView View { get; set; } = null!;

    [Parameter]
    public EventCallback<ReviewView> ViewChanged { get; set; }

    /// <summary>Null until the first one comes, and after a failure.</summary>
    protected TAnswer? Answer { get; private set; }

    /// <summary>What the answer depends on, as a value that compares by content.</summary>
    protected abstract object Question { get; }

    [Inject]
    private SessionStore Store { get; set; } = null!;

    protected abstract TAnswer Read(SessionReader reader, ReviewView view);

    // Kept here too: while the browser is behind, the page does not render, and the next key would start from the old view.
    protected Task ShowAsync(ReviewView view) => ViewChanged.InvokeAsync(View = view);

    protected override async Task OnParametersSetAsync()
    {
        while (!_isReading && !Equals(_asked, (View.Session, Question)))
        {
            var view = View;
            (_asked, _isReading) = ((view.Session, Question), true);
            Answer = await GetAsync(actor =>
            {
                using var reader = Store.Open(actor, view.Session.Header.Id);
                return Read(reader, view);
            });
            _isReading = false;
            StateHasChanged();
        }
    }
}
