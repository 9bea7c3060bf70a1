using System.Data.Common;
using System.Diagnostics;
using System.Threading.Channels;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Audit;

/// <summary>Writes the hash-chained audit log.</summary>
public sealed class AuditLog : IAsyncDisposable
{
    internal const string SealLostAction = "audit.seal-lost";

    private static readonly TimeSpan LongestInMemory = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ShortWait = TimeSpan.FromSeconds(5);

    private readonly DataFolder _folder;
    private readonly TimeProvider _time;
    private readonly AuditBacklog _backlog;
    private readonly Channel<bool> _wake =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly Lock _gate = new();
    private readonly Task _draining;
    private volatile Stopwatch? _closing;
    private volatile int _failures;

    /// <summary>Entries that an earlier process left waiting are stored soon after this.</summary>
    public AuditLog(DataFolder folder, TimeProvider time)
    {
        (_folder, _time, _backlog) = (folder, time, new AuditBacklog(folder));
        _draining = Task.Run(DrainAsync);
        if (!_backlog.IsEmpty)
        {
            _wake.Writer.TryWrite(true);
        }
    }

    /// <summary>Entries given to <see cref="AppendSoon"/> that are not stored yet.</summary>
    public int WaitingCount => _backlog.Count;

    /// <summary>The clock of its entries.</summary>
    internal TimeProvider Time => _time;

    /// <summary>Returns once the entry is on disk.</summary>
    /// <exception cref="IOException">It could not be stored.</exception>
    public void Append(AuditEvent happened) => Append(_ => happened);

    /// <summary>Makes a change and logs it in one transaction: both are stored or neither is.</summary>
    /// <param name="change">Changes the database, and says what it did. It may save, to learn generated ids.</param>
    public void Append(Func<BioZDbContext, AuditEvent> change) => InTurn(givesUp: null, () =>
    {
        // What happened earlier goes first, so that a stop is never listed after the next start.
        StoreBacklog();
        AuditTransaction.Run(_folder, _time, transaction =>
        {
            transaction.Add(change(transaction.Database).ToEntry(_time.GetUtcNow().UtcDateTime));
            transaction.Commit();
        });
    });

    /// <summary>
    /// For what must not wait for the database, such as a stop. The entry keeps this moment's time. If it cannot be stored at
    /// once, it waits in a file until this process or another stores it.
    /// </summary>
    public void AppendSoon(AuditEvent happened)
    {
        _backlog.Add(happened.ToEntry(_time.GetUtcNow().UtcDateTime));
        if (!_wake.Writer.TryWrite(true) && _backlog.SetAside() is { } loss)
        {
            // The log is closed, the disk has failed, and the caller must not be made to fail as well.
            Console.Error.WriteLine(loss);
        }
    }

    /// <exception cref="IOException">Entries could be neither stored nor left in a file; the message holds them.</exception>
    public async ValueTask DisposeAsync()
    {
        _closing ??= Stopwatch.StartNew();
        _wake.Writer.TryComplete();
        await _draining;
        if (_backlog.SetAside() is { } loss)
        {
            throw new IOException(loss);
        }
    }

    private async Task DrainAsync()
    {
        await foreach (var _ in _wake.Reader.ReadAllAsync())
        {
            var waited = Stopwatch.StartNew();
            while (!await SettingAsideAsync(Task.Run(TryStoreBacklogAsync), waited))
            {
                if (_closing is not null)
                {
                    return;
                }
            }
        }
    }

    /// <summary>While the attempt lasts, keeps moving entries to disk, where a killed process does not lose them.</summary>
    private async Task<bool> SettingAsideAsync(Task<bool> attempt, Stopwatch waited)
    {
        while (await Task.WhenAny(attempt, Task.Delay(LongestInMemory)) != attempt)
        {
            // A new log gets its key with its first entry. A file written before that is unsigned, and is kept only as text.
            if (File.Exists(_folder.PathOf(AuditSeal.KeyFile)) || waited.Elapsed > ShortWait)
            {
                _backlog.SetAside();
            }
        }

        return await attempt;
    }

    private async Task<bool> TryStoreBacklogAsync()
    {
        try
        {
            InTurn(() => _closing?.Elapsed > ShortWait, StoreBacklog);
            return true;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // Whatever the cause, the entries must be tried again. The status bar shows that they wait.
            await Task.Delay(RetryPause);
            return false;
        }
    }

    private void StoreBacklog()
    {
        if (!_backlog.IsEmpty)
        {
            AuditTransaction.Run(_folder, _time, _backlog.Store);
        }
    }

    private void InTurn(Func<bool>? givesUp, Action store)
    {
        // A queue behind writers that fail would only tie up threads, which STOP needs too.
        var (failuresBefore, waited) = (_failures, Stopwatch.StartNew());
        bool IsHopeless() => _failures != failuresBefore && waited.Elapsed > ShortWait;
        AuditTurn.Wait(_folder, () => IsHopeless() || givesUp?.Invoke() == true, _gate.TryEnter);
        try
        {
            using var turn = AuditTurn.Take(_folder, givesUp);
            store();
        }
        catch (Exception failure) when (failure is DbException or DbUpdateException or UnauthorizedAccessException)
        {
            _failures++;
            throw new IOException(
                $"The audit log cannot be written: {failure.GetBaseException().Message} Check the data folder.", failure);
        }
        finally
        {
            _gate.Exit();
        }
    }
}
