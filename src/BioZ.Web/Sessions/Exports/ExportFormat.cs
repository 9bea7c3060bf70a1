using BioZ.Impedance;
using BioZ.Storage.Sessions;
using BioZ.Web.Reports;

namespace BioZ.Web.Sessions.Exports;

/// <summary>A kind of file that a session can be written as.</summary>
/// <param name="Ending">Of the file's name, and how routes name the format.</param>
internal sealed record ExportFormat(string Ending, string Title, string MediaType, Func<ExportJob, Stream, Task> WriteAsync)
{
    private const string CsvType = "text/csv; charset=utf-8";

    public static ExportFormat Csv { get; } = new("csv", "CSV: impedances", CsvType, SessionCsv.WriteImpedancesAsync)
    {
        HasContent = slice => slice.Tracks.Any(part => part.Track.Kind != TrackKind.Baseband),
    };

    public static ExportFormat SignalsCsv { get; } = new("signals.csv", "CSV: signals", CsvType, SessionCsv.WriteSignalsAsync)
    {
        HasContent = slice => slice.Tracks.Any(part => part.Track.Kind == TrackKind.Baseband),
    };

    public static ExportFormat ColeCsv { get; } = new("cole.csv", "CSV: Cole parameters", CsvType, SessionCsv.WriteColeAsync)
    {
        HasContent = slice => slice.Tracks.Any(ColeSeries.Suits),
    };

    public static ExportFormat EventsCsv { get; } = new("events.csv", "CSV: events", CsvType, SessionCsv.WriteEventsAsync)
    {
        HasRate = false,
    };

    public static ExportFormat Json { get; } =
        new("json", "JSON", "application/json", SessionJson.WriteAsync) { CanAddCole = true };

    public static IReadOnlyList<ExportFormat> All { get; } =
    [
        Csv, SignalsCsv, ColeCsv, EventsCsv,
        new("h5", "HDF5", "application/x-hdf5", SessionHdf5.WriteAsync) { CanAddCole = true },
        new("edf", "EDF+", "application/octet-stream", SessionEdf.WriteAsync)
        {
            CanAddCole = true,
            HasContent = slice => slice.HasTimes,
        },
        Json,
        new("pdf", "Report: PDF", "application/pdf", SessionReport.WritePdfAsync) { HasRate = false },
        new("html", "Report: HTML", "text/html; charset=utf-8", SessionReport.WriteHtmlAsync) { HasRate = false },
    ];

    public static string Endings => string.Join(", ", All.Select(format => format.Ending));

    /// <summary>Whether it would hold more than a heading.</summary>
    public Func<SessionSlice, bool> HasContent { get; private init; } = _ => true;

    /// <summary>Whether people are offered a reduced rate.</summary>
    public bool HasRate { get; private init; } = true;

    public bool CanAddCole { get; private init; }

    public static ExportFormat Named(string ending) =>
        All.FirstOrDefault(format => format.Ending.Equals(ending, StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidRequestException($"There is no such format. Use one of: {Endings}.");

    public static ExportFormat Of(string fileName) =>
        All.Where(format => fileName.EndsWith($".{format.Ending}", StringComparison.OrdinalIgnoreCase))
            .MaxBy(format => format.Ending.Length)
        ?? throw new InvalidRequestException($"The file's ending picks the format. Use one of: {Endings}.");
}
