using System.ComponentModel;
using BioZ.Analysis;
using BioZ.Exchange.Exports;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Sessions;

/// <summary>One session's details, events, data and files over HTTP.</summary>
internal static class ExportRoutes
{
    public static void Map(IEndpointRouteBuilder api)
    {
        var session = api.MapGroup("/sessions/{id}").WithTags("Sessions")
            .ProducesProblem(StatusCodes.Status400BadRequest).ProducesProblem(StatusCodes.Status404NotFound);
        session.MapGet("", Describe).WithSummary("A session's header, labels and tracks.");
        session.MapGet("/events", (Actor actor, SessionExports exports, string id, double? fromS, double? toS) =>
                new EventListing(Events(actor, exports, id, fromS, toS)))
            .WithSummary("Marks, gaps, pauses, settings, clock events and alarms that touch the range, in order.");
        session.MapGet("/marks", (Actor actor, SessionExports exports, string id, double? fromS, double? toS) =>
                new MarkListing(Events(actor, exports, id, fromS, toS).FindAll(each => each.Kind == SessionEventKind.Mark)))
            .WithSummary("People's marks in the range, in order.");
        session.MapGet("/data", Data).Produces<SessionJson.SessionData>()
            .WithSummary("The rows of every track, whole or for a range, at the full or a reduced rate. Logged as an export.");
        string[] types = [.. ExportFormat.All.Select(format => format.MediaType.Split(';')[0]).Distinct()];
        session.MapGet("/export", Export).Produces<Stream>(StatusCodes.Status200OK, types[0], types[1..])
            .WithSummary("A session or its report as a file, whole or for a range. The export is logged.")
            .WithDescription($"The formats are {ExportFormat.Endings}. Closing the connection cancels the export.");
        api.MapGet("/downloads/{ticket:guid}", DownloadAsync).ExcludeFromDescription();
    }

    private static SessionDetails Describe(Actor actor, SessionStore store, SessionExports exports, string id)
    {
        var record = store.Find(actor, id);
        return exports.Inspect(actor, id, new ExportScope(), slice => new SessionDetails(
            record.Id, record.State, slice.Seconds(slice.ToS), [.. record.Labels()], slice.Session.Header,
            [.. slice.Tracks.Select(part => new TrackSpan(slice.Seconds(part.FromS), slice.Seconds(part.ToS), part.Track))],
            record.Ending, record.EndedEarly));
    }

    private static List<EventSummary> Events(Actor actor, SessionExports exports, string id, double? fromS, double? toS) =>
        exports.Inspect(actor, id, new ExportScope(fromS, toS), slice => EventSummary.Of(slice).ToList());

    private static IResult Data(
        Actor actor, SessionExports exports, string id, [AsParameters] ExportQuery query, CancellationToken cancel) =>
        Results.Stream(
            body => exports.WriteAsync(actor, new ExportRequest(id, ExportFormat.Json, query.ToScope()), body, null, cancel),
            ExportFormat.Json.MediaType);

    private static IResult Export(
        Actor actor, SessionExports exports, string id, [AsParameters] ExportQuery query, CancellationToken cancel,
        [Description("The file's ending.")] string format = "csv") =>
        Attachment(actor, exports, new ExportRequest(id, ExportFormat.Named(format), query.ToScope()), null, cancel);

    private static async Task DownloadAsync(HttpContext http, Actor actor, SessionExports exports, Guid ticket)
    {
        var download = exports.Downloads.Claim(actor, ticket);
        using var cancel = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted);
        var sending = Task.Run(() =>
            Attachment(actor, exports, download.Request, fraction => download.Fraction = fraction, cancel.Token)
                .ExecuteAsync(http));
        if (await Task.WhenAny(sending, download.Cancelled) != sending)
        {
            await cancel.CancelAsync();
        }

        await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        download.Outcome.SetFromTask(sending);
        if (!sending.IsCompletedSuccessfully)
        {
            // The page shows why. A broken connection keeps the browser from saving what it has as if it were the file.
            http.Abort();
        }
    }

    private static IResult Attachment(
        Actor actor, SessionExports exports, ExportRequest request, Action<double>? progress, CancellationToken cancel) =>
        Results.Stream(
            body => exports.WriteAsync(actor, request, body, progress, cancel), request.Format.MediaType, request.FileName());

    internal sealed record SessionDetails(
        string Id, SessionState State, double? DurationS, string[] Labels, SessionHeader Header, TrackSpan[] Tracks,
        Ending? Ending, bool EndedEarly);

    internal sealed record TrackSpan(double? FromS, double? ToS, Track Track);

    internal sealed record EventListing(List<EventSummary> Events);

    internal sealed record MarkListing(List<EventSummary> Marks);
}
