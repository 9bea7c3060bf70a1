using System.Text.Json;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>The audit entries of the session and of the run that it was recorded in.</summary>
internal static class AuditSection
{
    /// <summary>Scripts can export thousands of times, which must not crowd out what was done to the subject.</summary>
    private const int MaxExports = 20;

    private static readonly string[] Titles = ["Entry", "Time", "Who", "What"];

    public static string Verdict(AuditVerification verification) => verification.IsIntact
        ? $"Verified intact: all {Words.Count(verification.SoundEntries)} entries of this installation are as they were written"
        : $"Not intact. {verification.Problem}";

    /// <summary>The highest share of the current limit that the interlock logged for the session's run.</summary>
    public static double? HighestShare(ReportSource source)
    {
        var run = source.Header.RunId;
        using var database = source.Job.Folder.OpenDatabase();
        return database.Set<AuditEntry>().AsNoTracking().Where(entry => entry.Subject == run).AsEnumerable()
            .Select(Exports.AuditDetails.Of)
            .Max(details => details.ValueKind == JsonValueKind.Object && details.TryGetProperty("shareOfLimit", out var share)
                && share.ValueKind == JsonValueKind.Number ? share.GetDouble() : (double?)null);
    }

    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        var (header, verification) = (source.Header, source.Verification);
        string[] subjects = [.. new[] { header.Id, header.RunId, header.RecomputedFrom }.OfType<string>()];
        using var database = source.Job.Folder.OpenDatabase();
        var all = database.Set<AuditEntry>().AsNoTracking().Where(entry => Enumerable.Contains(subjects, entry.Subject));
        var shown = all.Where(entry => !entry.Action.StartsWith("session.export")).OrderBy(entry => entry.Id)
            .Take(Listing.MaxRows).ToList();
        shown.AddRange(
            all.Where(entry => entry.Action.StartsWith("session.export")).OrderByDescending(entry => entry.Id).Take(MaxExports));
        var leftOut = all.Count() - shown.Count;
        return
        [
            new Heading("Audit trail"),
            new Paragraph(
                $"{Verdict(verification).TrimEnd('.')}. Each entry is chained to the one before it by a keyed hash. "
                + "Below are those of this session and its run."
                + (leftOut > 0
                    ? $" {Words.Count(leftOut)} more, such as earlier exports, are left out; the audit log has them."
                    : "")),
            new Table(
                Titles,
                [.. shown.OrderBy(entry => entry.Id).Select(entry => new[]
                {
                    verification.IsIntact || entry.Id <= verification.SoundEntries ? $"{entry.Id}" : $"{entry.Id} (unverified)",
                    Words.Utc(entry.TimeUtc), entry.Actor, $"{entry.Action}: {Words.Shortened(entry.Summary)}",
                })]),
            .. source.Slice.Session.Origins().SelectMany(Archived),
        ];
    }

    private static IEnumerable<ReportPart> Archived(SessionOrigin origin) =>
    [
        new Heading($"From the archive that {origin.ArchivedBy} made on {Words.Utc(origin.ArchivedUtc)}", IsMinor: true),
        new Paragraph(
            "The archive says that its installation's log was "
            + (origin.AuditProblem is null ? "intact." : $"not intact. {origin.AuditProblem}")
            + " Only that installation can verify these entries."),
        .. Listing.Of(Titles, origin.AuditEntries, entry =>
            [$"{entry.Id}", Words.Utc(entry.TimeUtc), entry.Actor, $"{entry.Action}: {entry.Summary}"]),
    ];
}
