using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Sessions;

/// <summary>A kind of file that a session can be written as.</summary>
/// <param name="Ending">Of the file's name, and how routes name the format.</param>
internal sealed record ExportFormat(string Ending, string MediaType, Func<SessionReader, Stream, CancellationToken, Task> WriteAsync)
{
    public static ExportFormat Csv { get; } = new("csv", "text/csv; charset=utf-8", SessionCsv.WriteImpedancesAsync);
    public static ExportFormat SignalsCsv { get; } = new("signals.csv", "text/csv; charset=utf-8", SessionCsv.WriteSignalsAsync);

    private static ExportFormat[] All => [SignalsCsv, Csv];

    public static ExportFormat Of(string fileName) =>
        Array.Find(All, format => fileName.EndsWith($".{format.Ending}", StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidRequestException($"The file's ending picks the format. Use one of: {string.Join(", ", All.Select(format => $".{format.Ending}"))}.");
}

/// <summary>Exports sessions, and logs that it did.</summary>
internal sealed class SessionExports(SessionStore sessions, AuditLog audit)
{
    public bool HasSignals(Actor actor, string id)
    {
        using var session = sessions.Open(actor, id);
        return session.Tracks.Any(track => track.Kind == TrackKind.Baseband);
    }

    public async Task WriteAsync(Actor actor, string id, ExportFormat format, Stream target, CancellationToken cancel)
    {
        using var session = sessions.Open(actor, id);
        audit.Append(new AuditEvent(actor, "session.export", $"Exported session {id} as {format.Ending}.") { Subject = id });
        await format.WriteAsync(session, target, cancel);
    }
}
