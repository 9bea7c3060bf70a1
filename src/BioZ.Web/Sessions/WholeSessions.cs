using System.Data.Common;
using BioZ.Impedance;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Sessions;

/// <summary>
/// Makes sessions from a file or from another session, whole or not at all. Unlike a recording, a part of one is worth nothing,
/// since its source is still there.
/// </summary>
internal static class WholeSessions
{
    // Deleting takes the admin role, which the person who cancels need not have.
    private static readonly Actor Tidier = Actor.System with { Roles = Roles.Admin };

    public static void CreateWhole(this SessionStore store, Actor actor, SessionHeader header, Action<SessionWriter> write)
    {
        var writer = store.Create(actor, header);
        try
        {
            write(writer);
        }
        catch (Exception failure)
        {
            writer.Dispose();
            Discard(store, actor, failure, () => [header.Id]);
            throw;
        }

        store.Complete(actor, writer);
    }

    /// <summary>Gives the new session's id.</summary>
    public static string RecomputeWhole(
        this SessionRecomputer recomputer, SessionStore store, Actor actor, string id, IReadOnlyCollection<long> calibrationIds,
        Action<double>? progress, CancellationToken cancel)
    {
        // A recomputation that fails does not say which session it had begun.
        List<string> Unfinished() =>
        [
            .. store.Search(actor, new SessionSearch { State = SessionState.Interrupted }, 0, int.MaxValue).Sessions
                .Where(session => session.RecomputedFrom == id && !session.IsFromArchive).Select(session => session.Id),
        ];
        var earlier = Unfinished();
        try
        {
            return recomputer.Recompute(actor, id, calibrationIds, share =>
            {
                progress?.Invoke(share);
                cancel.ThrowIfCancellationRequested();
            });
        }
        catch (Exception failure) when (failure is not (ForbiddenException or InvalidRequestException or NotFoundException))
        {
            Discard(store, actor, failure, () => Unfinished().Except(earlier));
            throw;
        }
    }

    private static void Discard(SessionStore store, Actor maker, Exception cause, Func<IEnumerable<string>> ids)
    {
        var ending = cause is OperationCanceledException ? "was cancelled" : "failed";
        try
        {
            foreach (var id in ids())
            {
                store.Delete(Tidier, id, $"{maker.Name} was making it, and that {ending}.");
            }
        }
        catch (Exception failure) when (failure is IOException or DbException or InvalidRequestException or NotFoundException)
        {
            // It stays, listed as interrupted. The first failure is the one to tell.
        }
    }
}
