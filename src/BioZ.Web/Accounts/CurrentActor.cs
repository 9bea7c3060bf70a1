using System.Security.Claims;
using BioZ.Storage.Accounts;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;

namespace BioZ.Web.Accounts;

/// <summary>The person at one open page.</summary>
internal sealed class CurrentActor : IDisposable
{
    private readonly AuthenticationStateProvider _authentication;
    private readonly Access _access;
    private readonly AccessList _list;

    public CurrentActor(AuthenticationStateProvider authentication, Access access, AccessList list)
    {
        (_authentication, _access, _list) = (authentication, access, list);
        Source = new CascadingValueSource<Actor>(() => Value, isFixed: false);
        list.RolesChanged += Redraw;
    }

    public Actor Value => _access.ActorOf(Principal);

    public string Credential => Access.CredentialOf(Principal);

    public CascadingValueSource<Actor> Source { get; }

    // On the server this task is complete before any component exists.
    private ClaimsPrincipal Principal => _authentication.GetAuthenticationStateAsync().Result.User;

    public void Dispose() => _list.RolesChanged -= Redraw;

    // On a thread of its own, so that one page's trouble cannot hold up the list of who has access.
    private void Redraw() => Task.Run(() => Source.NotifyChangedAsync(Value));
}
