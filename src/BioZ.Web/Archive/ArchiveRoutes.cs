using BioZ.Storage.Accounts;
using BioZ.Storage.Backup;
using BioZ.Storage.Sessions;
using Microsoft.AspNetCore.Mvc;

namespace BioZ.Web.Archive;

/// <summary>Archiving, importing and deleting sessions over HTTP.</summary>
internal static class ArchiveRoutes
{
    public const long MaxUploadBytes = 1_000_000_000_000;
    private const string MediaType = "application/vnd.sqlite3";

    public static void Map(IEndpointRouteBuilder api)
    {
        api.MapGet("/sessions/{id}/archive", Archive).Produces<Stream>(contentType: MediaType)
            .WithSummary("A session as one file that another installation can import. This is logged.");
        api.MapPost("/sessions/import", ImportAsync).Accepts<Stream>(MediaType, "*/*")
            .WithMetadata(new RequestSizeLimitAttribute(MaxUploadBytes))
            .WithSummary("Imports the archive that is the request's body. For operators and admins.");
        api.MapDelete("/sessions/{id}", Delete).Produces(StatusCodes.Status204NoContent)
            .WithSummary("Deletes a session for good. For admins, who must give a reason.");
    }

    private static IResult Archive(
        Actor actor, SessionStore store, SessionArchiver archiver, string id, CancellationToken cancel) =>
        Results.Stream(body => archiver.WriteAsync(actor, id, body, cancel), MediaType, $"{store.Find(actor, id).Id}.bioz");

    private static async Task<Imported> ImportAsync(
        Actor actor, SessionImporter importer, HttpRequest request, CancellationToken cancel) =>
        new(await importer.ImportAsync(actor, request.Body, cancel));

    private static IResult Delete(Actor actor, SessionStore store, string id, string reason = "")
    {
        store.Delete(actor, id, reason);
        return Results.NoContent();
    }

    internal sealed record Imported(string SessionId);
}
