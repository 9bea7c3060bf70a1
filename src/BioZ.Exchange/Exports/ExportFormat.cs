using BioZ.Exchange.Reports;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>A kind of file that a session can be written as.</summary>
/// <param name="Ending">Of the file's name, and how routes name the format.</param>
internal sealed record ExportFormat(string Ending, string Title, string MediaType, Func<ExportJob, Stream, Task> WriteAsync)
{
    private const string CsvType = "text/csv; charset=utf-8";

    public static ExportFormat Csv { get; } = new("csv", "CSV: impedances", CsvType, SessionCsv.WriteImpedancesAsync)
    {
        HasContent = slice => slice.Tracks.Any(part => part.Track.Kind != TrackKind.Baseband),
        Content = "impedances",
    };

    public static ExportFormat SignalsCsv { get; } = new("signals.csv", "CSV: signals", CsvType, SessionCsv.WriteSignalsAsync)
    {
        HasContent = slice => slice.Tracks.Any(part => part.Track.Kind == TrackKind.Baseband),
        Content = "signals such as an ECG",
    };

    public static ExportFormat ColeCsv { get; } = new("cole.csv", "CSV: Cole parameters", CsvType, SessionCsv.WriteColeAsync)
    {
        HasContent = slice => slice.Tracks.Any(ColeColumns.Suits),
        Content = "input with the three tones that a Cole fit needs",
    };

    public static ExportFormat EventsCsv { get; } = new("events.csv", "CSV: events", CsvType, SessionCsv.WriteEventsAsync)
    {
        HasContent = slice => slice.Events.Count > 0,
        Content = "marks or other events",
        HasRate = false,
    };

    public static ExportFormat Measures { get; } = new("measures.csv", "CSV: measures", CsvType, MeasuresCsv.WriteAsync)
    {
        HasContent = slice => slice.Applicable(slice.Measures.All).Count > 0,
        Content = "signal that a measure can use",
        HasRate = false,
    };

    public static ExportFormat Json { get; } =
        new("json", "JSON", "application/json", SessionJson.WriteAsync) { CanAddCole = true };

    public static IReadOnlyList<ExportFormat> All { get; } =
    [
        Csv, SignalsCsv, ColeCsv, EventsCsv, Measures,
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

    /// <summary>What a table of this format lists. Null for a format that is of use without rows, or refuses by itself.</summary>
    private string? Content { get; init; }

    public static ExportFormat Named(string ending) =>
        All.FirstOrDefault(format => format.Ending.Equals(ending, StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidRequestException($"There is no such format. Use one of: {Endings}.");

    public static ExportFormat Of(string fileName) =>
        All.Where(format => fileName.EndsWith($".{format.Ending}", StringComparison.OrdinalIgnoreCase))
            .MaxBy(format => format.Ending.Length)
        ?? throw new InvalidRequestException($"The file's ending picks the format. Use one of: {Endings}.");

    /// <summary>Why the file would be a heading and no more; null if it would not.</summary>
    public string? Lack(SessionSlice slice)
    {
        if (Content is null || HasContent(slice))
        {
            return null;
        }

        var isWhole = slice.Scope is { FromS: null, ToS: null, Module: null };
        return $"{(isWhole ? "The session" : "That part of the session")} has no {Content}.";
    }

    /// <exception cref="InvalidRequestException">The file would be a heading and no more.</exception>
    public void RequireContent(SessionSlice slice)
    {
        if (Lack(slice) is { } lack)
        {
            var others = All.Where(format => format.Content is not null && format.HasContent(slice)).Select(each => each.Ending);
            throw new InvalidRequestException($"{lack} Export {string.Join(" or ", others.Append("its report"))} instead.");
        }
    }
}
