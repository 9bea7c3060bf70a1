using System.Globalization;
using System.Text.Json;
using BioZ.Exchange.Exports;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Web.Audit;

/// <summary>The audit log over HTTP.</summary>
internal static class AuditRoutes
{
    public static void Map(IEndpointRouteBuilder api)
    {
        api.MapGet("/audit", Read).WithSummary("Audit entries, newest first. Pass nextBefore as before for the next page.");
        api.MapGet("/audit/export", Export).WithSummary("Matching entries as CSV, oldest first. The export is logged.");
        api.MapGet("/audit/verification", (Actor actor, DataFolder folder) => AuditVerification.Run(actor, folder))
            .WithSummary("Checks the whole chain.");
    }

    public static string ExportAddress(AuditFilter filter, long? before = null)
    {
        var query = new Dictionary<string, string?>
        {
            ["text"] = filter.Text,
            ["actor"] = filter.Actor,
            ["action"] = filter.Action,
            ["subject"] = filter.Subject,
            ["from"] = filter.From?.ToString("O"),
            ["to"] = filter.To?.ToString("O"),
            ["before"] = before?.ToString(CultureInfo.InvariantCulture),
        };
        return $"/api/v1/audit/export{QueryString.Create(query.Where(pair => !string.IsNullOrEmpty(pair.Value)))}";
    }

    private static Listing Read(Actor actor, AuditReader reader, [AsParameters] AuditFilter filter, long? before, int limit = 100)
    {
        var page = reader.Read(actor, filter, limit, before);
        var entries = page.Entries.Select(entry => new Entry(
            entry.Id, entry.TimeUtc, entry.Actor, entry.Action, entry.Subject, entry.Summary,
            AuditDetails.Of(entry), entry.Hash));
        return new Listing([.. entries], page.NextBefore);
    }

    private static IResult Export(Actor actor, AuditReader reader, [AsParameters] AuditFilter filter, long? before)
    {
        var entries = reader.Export(actor, filter, before);
        return Results.Stream(body => WriteCsvAsync(body, entries), "text/csv; charset=utf-8", "bioz-audit.csv");
    }

    private static async Task WriteCsvAsync(Stream body, IEnumerable<AuditEntry> entries)
    {
        await using var csv = new StreamWriter(body, SpreadsheetCsv.Encoding);
        await csv.WriteAsync("id,time_utc,actor,action,subject,summary,details,hash\r\n");
        foreach (var entry in entries)
        {
            var time = $"{entry.TimeUtc:yyyy-MM-ddTHH:mm:ss.fffZ}";
            await csv.WriteAsync(SpreadsheetCsv.Row(
                entry.Id, time, entry.Actor, entry.Action, entry.Subject, entry.Summary, entry.Details, entry.Hash));
        }
    }

    internal sealed record Listing(IReadOnlyList<Entry> Entries, long? NextBefore);

    internal sealed record Entry(
        long Id, DateTime TimeUtc, string Actor, string Action, string Subject, string Summary, JsonElement Details, string Hash);
}
