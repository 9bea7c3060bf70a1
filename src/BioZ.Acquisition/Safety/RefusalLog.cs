using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Acquisition.Safety;

/// <summary>Writes the audit entry for a request to switch current on that was refused or failed.</summary>
internal static class RefusalLog
{
    private const string LoggedKey = "BioZ.RefusalIsLogged";

    /// <summary>
    /// For a route or a command, whose request can be refused before it reaches the interlock. A refusal that the interlock
    /// has logged already is not logged again.
    /// </summary>
    /// <param name="doing">Completes "Could not", as in "start a run".</param>
    /// <param name="request">As much of the request as could be read.</param>
    public static void AppendRefusalOnce(this AuditLog audit, Actor actor, string doing, Exception cause, object? request)
    {
        if (!IsLogged(cause))
        {
            audit.AppendRefusal(actor, doing, cause, request);
        }
    }

    /// <summary>Whether this refusal has its audit entry.</summary>
    public static bool IsLogged(Exception cause) => cause.Data.Contains(LoggedKey);

    /// <summary>Runs a check that comes before the interlock's, and logs the request if that check refuses it.</summary>
    internal static T LogRefusal<T>(this AuditLog audit, Actor actor, string doing, object? request, Func<T> check)
    {
        try
        {
            return check();
        }
        catch (Exception refusal)
        {
            audit.AppendRefusal(actor, doing, refusal, request);
            throw;
        }
    }

    internal static void AppendRefusal(this AuditLog audit, Actor actor, string doing, Exception cause, object? request)
    {
        audit.AppendSoon(new AuditEvent(actor, "run.refuse", $"Could not {doing}. {cause.Message}") { Details = request });
        cause.Data[LoggedKey] = true;
    }
}
