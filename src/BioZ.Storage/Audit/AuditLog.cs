using System.Data.Common;
using System.Threading.Channels;
using BioZ.Storage.Accounts;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Audit;

/// <summary>Writes the hash-chained audit log.</summary>
public sealed class AuditLog : IAsyncDisposable
{
    internal const string SealLostAction = "audit.seal-lost";
    private static readonly TimeSpan LockWait = TimeSpan.FromSeconds(6);

    private readonly DataFolder _folder;
    private readonly TimeProvider _time;
    private readonly Channel<AuditEntry> _waiting = Channel.CreateUnbounded<AuditEntry>();
    private readonly Lock _gate = new();
    private readonly Task _draining;
    private volatile bool _closing;

    public AuditLog(DataFolder folder, TimeProvider time)
    {
        (_folder, _time) = (folder, time);
        _draining = Task.Run(DrainAsync);
    }

    /// <summary>Entries given to <see cref="AppendSoon"/> that are not stored yet.</summary>
    public int WaitingCount => _waiting.Reader.Count;

    /// <summary>Returns once the entry is on disk.</summary>
    /// <exception cref="IOException">It could not be stored.</exception>
    public void Append(AuditEvent happened) => Append(_ => happened);

    /// <summary>Makes a change and logs it in one transaction: both are stored or neither is.</summary>
    /// <param name="change">Changes the database, and says what it did. It may save, to learn generated ids.</param>
    public void Append(Func<BioZDbContext, AuditEvent> change) =>
        Store(database => change(database).ToEntry(_time.GetUtcNow().UtcDateTime));

    /// <summary>
    /// For what must not wait for the database, such as a stop. The entry keeps this moment's time and is retried until stored.
    /// </summary>
    public void AppendSoon(AuditEvent happened) => _waiting.Writer.TryWrite(happened.ToEntry(_time.GetUtcNow().UtcDateTime));

    /// <exception cref="IOException">Waiting entries could not be stored; the message holds them.</exception>
    public async ValueTask DisposeAsync()
    {
        _closing = true;
        _waiting.Writer.TryComplete();
        await _draining;
    }

    internal static IDisposable TakeTurn(DataFolder folder) =>
        FileLock.TryTake(folder.PathOf("audit.lock"), LockWait) ?? throw new IOException("The audit log is busy. Try again.");

    private async Task DrainAsync()
    {
        while (await _waiting.Reader.WaitToReadAsync())
        {
            try
            {
                Store(null);
            }
            catch (IOException failure) when (_closing)
            {
                var lost = await _waiting.Reader.ReadAllAsync()
                    .Select(entry => $"{entry.TimeUtc:O} {entry.Actor}: {entry.Summary}").ToListAsync();
                throw new IOException($"{failure.Message} These entries were not stored: {string.Join(" | ", lost)}", failure);
            }
            catch (IOException)
            {
                await Task.Delay(500);
            }
        }
    }

    private void Store(Func<BioZDbContext, AuditEntry>? change)
    {
        if (!_gate.TryEnter(LockWait))
        {
            throw new IOException("The audit log is busy. Try again.");
        }

        try
        {
            // What happened earlier goes first, so that a stop is never listed after the next start.
            while (_waiting.Reader.TryPeek(out var waiting))
            {
                Commit(_ => waiting);
                _waiting.Reader.TryRead(out _);
            }

            if (change is not null)
            {
                Commit(change);
            }
        }
        catch (Exception failure) when (failure is DbException or DbUpdateException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"The audit log cannot be written: {failure.GetBaseException().Message} Check the data folder.", failure);
        }
        finally
        {
            _gate.Exit();
        }
    }

    private void Commit(Func<BioZDbContext, AuditEntry> change)
    {
        using var turn = TakeTurn(_folder);
        using var database = _folder.OpenDatabase();
        using var transaction = database.Database.BeginTransaction();
        var stored = database.Set<AuditEntry>().OrderByDescending(entry => entry.Id)
            .Select(entry => new AuditSeal.Link(entry.Id, entry.Hash)).FirstOrDefault() ?? AuditSeal.Link.Origin;
        var seal = AuditSeal.Open(_folder) ?? (stored.Id == 0
            ? AuditSeal.Create(_folder)
            : throw new IOException(
                $"The audit log's key is missing. Restore {_folder.PathOf(AuditSeal.KeyFile)} from a backup."));

        // Chaining from the head, when it is ahead, keeps a cut-off tail visible for good.
        var head = seal.ReadHead();
        var last = head is not null && head.Id >= stored.Id ? head : stored;
        if (head is null)
        {
            var lost = new AuditEvent(
                Actor.System, SealLostAction, "The newest link, kept outside the database, was missing or altered.");
            last = Chain(database, seal, last, lost.ToEntry(_time.GetUtcNow().UtcDateTime));
        }

        last = Chain(database, seal, last, change(database));
        database.SaveChanges();
        transaction.Commit();
        try
        {
            seal.WriteHead(last);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The entry is stored and must not be retried. A head that lags is valid, as after a crash here.
        }
    }

    private static AuditSeal.Link Chain(BioZDbContext database, AuditSeal seal, AuditSeal.Link previous, AuditEntry entry)
    {
        var next = previous with { Id = previous.Id + 1 };
        entry.Id = next.Id;
        entry.Hash = seal.Hash(
            previous.Hash, next.IdText, BioZDbContext.TimeText(entry.TimeUtc),
            entry.Actor, entry.Action, entry.Subject, entry.Summary, entry.Details);
        database.Add(entry);
        return next with { Hash = entry.Hash };
    }
}
