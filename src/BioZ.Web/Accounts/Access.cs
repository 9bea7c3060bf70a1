using System.Security.Claims;
using BioZ.Instruments;
using BioZ.Storage.Accounts;
using BioZ.Web.Hosting;

namespace BioZ.Web.Accounts;

/// <summary>
/// Who a principal is right now. A principal carries only a name and a credential; its roles are looked up each time.
/// </summary>
internal sealed class Access(AccessList list, BackgroundWork background, TimeProvider time)
    : RestartingService(background, "reading who has access")
{
    private const string CredentialClaim = "bioz:credential";
    private static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(1);

    public static string CredentialOf(ClaimsPrincipal? principal) => principal?.FindFirstValue(CredentialClaim) ?? "";

    /// <summary>
    /// Drops a page's or a hub's connection when its principal loses access, whether or not the client cooperates.
    /// </summary>
    public static async Task CutOffWhenLostAsync(HttpContext http, RequestDelegate next)
    {
        var lost = http.Request.IsForLiveConnection()
            ? http.RequestServices.GetRequiredService<Access>().Lost(http.User)
            : default;
        await using var cutOff = lost.Register(http.Abort);
        await next(http);
    }

    /// <summary>Someone who has lost access keeps their name and holds no role.</summary>
    public Actor ActorOf(ClaimsPrincipal? principal) =>
        list.Find(CredentialOf(principal)) ?? new Actor(principal?.Identity?.Name ?? "(not signed in)", Roles.None);

    public CancellationToken Lost(ClaimsPrincipal? principal) => list.Lost(CredentialOf(principal));

    /// <summary>
    /// Null if the credential is not valid. A known one is answered from memory; an unknown one may just be new.
    /// </summary>
    public async ValueTask<ClaimsPrincipal?> AdmitAsync(string credential, string scheme)
    {
        if (list.Find(credential) is null)
        {
            await list.RefreshAsync().WaitAsync(TimeSpan.FromSeconds(3)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return list.Find(credential) is { } actor
            ? new ClaimsPrincipal(new ClaimsIdentity(
                [new(ClaimTypes.Name, actor.Name), new(ClaimTypes.NameIdentifier, actor.Name), new(CredentialClaim, credential)],
                scheme))
            : null;
    }

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await list.RefreshAsync();
        await base.StartAsync(cancellationToken);
    }

    protected override async Task LoopAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(RefreshPeriod, time);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            await list.RefreshAsync();
        }
    }
}
