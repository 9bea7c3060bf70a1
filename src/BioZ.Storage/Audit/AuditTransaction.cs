using BioZ.Storage.Accounts;
using Microsoft.EntityFrameworkCore.Storage;

namespace BioZ.Storage.Audit;

/// <summary>Adds links to the chain: all of them, or none. Use it during an <see cref="AuditTurn"/>.</summary>
internal sealed class AuditTransaction
{
    private readonly IDbContextTransaction _transaction;
    private AuditSeal.Link _last;

    private AuditTransaction(DataFolder folder, BioZDbContext database, IDbContextTransaction transaction, DateTime nowUtc)
    {
        (Database, _transaction) = (database, transaction);
        var stored = database.Set<AuditEntry>().OrderByDescending(entry => entry.Id)
            .Select(entry => new AuditSeal.Link(entry.Id, entry.Hash)).FirstOrDefault() ?? AuditSeal.Link.Origin;
        Seal = AuditSeal.Open(folder) ?? (stored.Id == 0
            ? AuditSeal.Create(folder)
            : throw new IOException(
                $"The audit log's key is missing. Restore {folder.PathOf(AuditSeal.KeyFile)} from a backup."));

        // Chaining from the head, when it is ahead, keeps a cut-off tail visible for good.
        var head = Seal.ReadHead();
        _last = head is not null && head.Id >= stored.Id ? head : stored;
        if (head is null)
        {
            const string Summary = "The newest link, kept outside the database, was missing or altered.";
            Add(new AuditEvent(Actor.System, AuditLog.SealLostAction, Summary).ToEntry(nowUtc));
        }
    }

    public BioZDbContext Database { get; }

    public AuditSeal Seal { get; }

    public long NextId => _last.Id + 1;

    /// <param name="write">Adds entries and commits. If it throws before that, nothing is stored.</param>
    public static void Run(DataFolder folder, TimeProvider time, Action<AuditTransaction> write)
    {
        using var database = folder.OpenDatabase();
        using var transaction = database.Database.BeginTransaction();
        write(new AuditTransaction(folder, database, transaction, time.GetUtcNow().UtcDateTime));
    }

    public void Add(AuditEntry entry)
    {
        var next = _last with { Id = NextId };
        entry.Id = next.Id;
        entry.Hash = Seal.Hash(
            _last.Hash, next.IdText, BioZDbContext.TimeText(entry.TimeUtc),
            entry.Actor, entry.Action, entry.Subject, entry.Summary, entry.Details);
        Database.Add(entry);
        _last = next with { Hash = entry.Hash };
    }

    public void Commit()
    {
        Database.SaveChanges();
        _transaction.Commit();
        try
        {
            Seal.WriteHead(_last);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The entries are stored and must not be retried. A head that lags is valid, as after a crash here.
        }
    }
}
