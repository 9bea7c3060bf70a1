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
            new Listing(store.List(actor, Math.Max(skip, 0), Math.Clamp(limit, 1, MaxPage)))).WithSummary("Sessions, newest first.");
        api.MapGet("/sessions/{id}/export", Export).WithSummary("A session as a file. The export is logged.");
    }

    private static IResult Export(Actor actor, SessionStore store, SessionExports exports, string id, CancellationToken cancel, string format = "csv")
    {
        var (session, chosen) = (store.Find(actor, id), ExportFormat.Of($".{format}"));
        return Results.Stream(body => exports.WriteAsync(actor, session.Id, chosen, body, cancel), chosen.MediaType, $"bioz-{session.Id}.{chosen.Ending}");
    }

    internal sealed record Listing(IReadOnlyList<SessionRecord> Sessions);
}
