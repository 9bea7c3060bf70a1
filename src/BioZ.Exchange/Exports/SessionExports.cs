using BioZ.Analysis.Measures;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>What to export, and as what.</summary>
internal sealed record ExportRequest(string SessionId, ExportFormat Format, ExportScope Scope)
{
    private const int MaxNamePart = 40;

    /// <summary>For a download. Exports that differ in what they hold get different names.</summary>
    public string FileName()
    {
        var end = Scope.ToS is { } toS ? $"{toS:0.###}s" : "end";
        string?[] parts =
        [
            $"bioz-{Plain(SessionId)}",
            Scope.Module is null ? null : Plain(Scope.Module),
            Scope is { FromS: null, ToS: null } ? null : $"{Scope.FromS ?? 0:0.###}s-{end}",
            Scope.RateHz is null ? null : $"{Scope.RateHz}Hz",
            Scope.Cole && Format.CanAddCole ? "cole" : null,
        ];
        return $"{string.Join('_', parts.OfType<string>())}.{Format.Ending}";
    }

    // A serial number is whatever a module says. Other characters go in as their codes, so that no two come out alike.
    private static string Plain(string text) => string.Concat(
        text.Take(MaxNamePart).Select(each => char.IsAsciiLetterOrDigit(each) || each == '-' ? $"{each}" : $"+{(int)each:X2}"));
}

/// <summary>Exports sessions, and logs that it did. Pages, routes and commands all come here.</summary>
/// <param name="measures">Null for those of BioZ alone.</param>
internal sealed class SessionExports(
    SessionStore sessions, AuditLog audit, DataFolder folder, TimeProvider time, MeasureCatalog? measures = null)
{
    /// <summary>Well below the thread pool's reserve, so that exports cannot delay a STOP.</summary>
    public const int MaxAtOnce = 16;

    private readonly MeasureCatalog _measures = measures ?? MeasureCatalog.BuiltIn;
    private int _running;

    public ExportDownloads Downloads { get; } = new();

    /// <summary>Checks the scope, and asks something of that part of the session. It must not give out the data.</summary>
    public T Inspect<T>(Actor actor, string id, ExportScope scope, Func<SessionSlice, T> ask)
    {
        using var session = sessions.Open(actor, id);
        return ask(new SessionSlice(session, scope, null, CancellationToken.None) { Measures = _measures });
    }

    /// <param name="progress">Is told the fraction done, often.</param>
    public async Task WriteAsync(
        Actor actor, ExportRequest request, Stream target, Action<double>? progress, CancellationToken cancel)
    {
        try
        {
            if (Interlocked.Increment(ref _running) > MaxAtOnce)
            {
                throw new IOException($"{MaxAtOnce} exports are already running. Try again when one has ended.");
            }

            var record = sessions.Find(actor, request.SessionId);
            using var session = sessions.Open(actor, record.Id);
            var scope = request.Format == ExportFormat.ColeCsv ? request.Scope with { Cole = true } : request.Scope;
            var job = new ExportJob(
                new SessionSlice(session, scope, progress, cancel) { Measures = _measures }, record, actor, folder,
                time.GetUtcNow().UtcDateTime);
            request.Format.RequireContent(job.Slice);
            await WriteLoggedAsync(job, request.Format, target);
        }
        finally
        {
            Interlocked.Decrement(ref _running);
        }
    }

    // The entry comes first: an export that is cut off has still given out data.
    private async Task WriteLoggedAsync(ExportJob job, ExportFormat format, Stream target)
    {
        var (id, scope) = (job.Record.Id, job.Slice.Scope);
        var entry = new AuditEvent(job.Actor, "session.export", $"Exported session {id} as {format.Ending}, {scope}.")
        {
            Subject = id,
            Details = new
            {
                format = format.Ending,
                fromS = job.Slice.Seconds(job.Slice.FromS),
                toS = job.Slice.Seconds(job.Slice.ToS),
                scope.RateHz,
                scope.Cole,
                scope.Module,
            },
        };
        audit.Append(entry);
        try
        {
            await format.WriteAsync(job, target);
        }
        catch (Exception failure)
        {
            var ending = failure is OperationCanceledException ? "was cancelled" : "failed";
            audit.AppendSoon(entry with
            {
                Action = "session.export-unfinished",
                Summary = $"The export of session {id} as {format.Ending} {ending}.",
            });
            throw;
        }
    }
}
