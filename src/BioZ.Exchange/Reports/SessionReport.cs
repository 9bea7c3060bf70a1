using BioZ.Exchange.Exports;
using BioZ.Exchange.Reports.Html;
using BioZ.Exchange.Reports.Pdf;
using BioZ.Exchange.Reports.Sections;

namespace BioZ.Exchange.Reports;

/// <summary>Puts a session's report together.</summary>
internal static class SessionReport
{
    /// <summary>In order. A section that has nothing to say about a session gives no parts.</summary>
    private static readonly Func<ReportSource, IEnumerable<ReportPart>>[] Sections =
    [
        LabelSection.Parts,
        SummarySection.Parts,
        SetupSection.Parts,
        ResultSection.Parts,
        MeasureSection.Parts,
        QualitySection.Parts,
        CalibrationSection.Parts,
        AuditSection.Parts,
    ];

    public static Task WriteHtmlAsync(ExportJob job, Stream target) =>
        target.WriteAsync(ReportHtml.Render(Compose(job)), job.Slice.Cancel).AsTask();

    public static Task WritePdfAsync(ExportJob job, Stream target)
    {
        // Before the session is read, which can take minutes.
        var fonts = ReportFonts.Find();
        return target.WriteAsync(ReportPdf.Render(Compose(job), fonts), job.Slice.Cancel).AsTask();
    }

    private static Report Compose(ExportJob job)
    {
        var source = new ReportSource(job);
        return new Report(
            "Bioimpedance session report",
            $"Session {job.Record.Id}. Report made on {Words.Utc(job.MadeUtc)} by {job.Actor.Name}.",
            $"BioZ session {job.Record.Id}: {job.Labels}",
            [.. Sections.SelectMany(section => section(source))]);
    }
}
