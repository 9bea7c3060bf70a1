using System.Collections.Concurrent;

namespace BioZ.Storage.Audit;

/// <summary>Entries that are not stored yet: this process's in memory, and any process's on disk.</summary>
internal sealed class AuditBacklog(DataFolder folder)
{
    private readonly ConcurrentQueue<AuditEntry> _inMemory = [];

    // Held while entries leave the memory, and never while waiting for another writer.
    private readonly Lock _moving = new();
    private int _setAside;
    private int _count;

    /// <summary>Of this process's own.</summary>
    public int Count => Volatile.Read(ref _count);

    public bool IsEmpty => Count == 0 && WaitingFile.In(folder) is [];

    public void Add(AuditEntry entry)
    {
        Interlocked.Increment(ref _count);
        _inMemory.Enqueue(entry);
    }

    /// <summary>Moves the entries in memory to disk.</summary>
    /// <returns>Null, or else why that failed, with the text of the entries.</returns>
    public string? SetAside()
    {
        lock (_moving)
        {
            var entries = _inMemory.ToArray();
            try
            {
                if (entries.Length > 0)
                {
                    WaitingFile.Write(folder, entries);
                }
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                var texts = entries.Select(entry => $"{entry.TimeUtc:O} {entry.Actor}: {entry.Summary}");
                return $"{failure.Message} These audit entries were not stored: {string.Join(" | ", texts)}";
            }

            Dequeue(entries.Length);
            _setAside += entries.Length;
            return null;
        }
    }

    /// <summary>Adds every entry, oldest first, and commits.</summary>
    public void Store(AuditTransaction transaction)
    {
        lock (_moving)
        {
            var (files, entries) = (WaitingFile.In(folder), _inMemory.ToArray());
            files.ForEach(file => file.AddTo(transaction));
            Array.ForEach(entries, transaction.Add);
            transaction.Commit();
            Dequeue(entries.Length);
            files.ForEach(file => file.Delete());
            Interlocked.Add(ref _count, -(entries.Length + _setAside));
            _setAside = 0;
        }
    }

    private void Dequeue(int count)
    {
        for (var taken = 0; taken < count; taken++)
        {
            _inMemory.TryDequeue(out _);
        }
    }
}
