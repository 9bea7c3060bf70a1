using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Sessions;

/// <summary>Stored sessions over HTTP.</summary>
internal static class SessionRoutes
{
    private const int MaxPage = 1000;

    public static void Map(IEndpointRouteBuilder api)
    {
        api.MapGet("/sessions", (Actor actor, SessionStore store, int skip = 0, int limit = 100) =>
            new Listing(store.List(actor, Math.Max(skip, 0), Math.Clamp(limit, 1, MaxPage))))
            .WithTags("Sessions").WithSummary("Sessions, newest first.");
        ExportRoutes.Map(api);
    }

    internal sealed record Listing(IReadOnlyList<SessionRecord> Sessions);
}
