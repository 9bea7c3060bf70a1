using System.Text.Json;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Safety;
using BioZ.Storage;

namespace BioZ.Acquisition.Meters;

/// <summary>The note in a data folder that a meter's signal may be on. It outlasts the process, since the signal does.</summary>
/// <remarks>Whoever sweeps holds a lock beside it, so a note whose lock is free was left behind.</remarks>
internal sealed class MeterLedger(DataFolder folder)
{
    private static readonly TimeSpan LockTime = TimeSpan.FromSeconds(2);

    // Long enough for another process that is only looking.
    private static readonly TimeSpan LookTime = TimeSpan.FromMilliseconds(50);

    private readonly string _path = folder.PathOf("excitation.meter");

    public bool HasEntry => File.Exists(_path);

    /// <summary>Null if there is no entry, or it cannot be read.</summary>
    public MeterFacts? Read()
    {
        try
        {
            return JsonSerializer.Deserialize<MeterFacts>(File.ReadAllBytes(_path)) is
            { Address.Host: not null, Identity: not null } meter ? meter : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }

    /// <summary>What the entry means to a process that did not write it.</summary>
    public MeterOutput? Look()
    {
        if (!HasEntry)
        {
            return null;
        }

        var title = Read()?.Title ?? "An unidentified bench meter";
        using var free = TryLock(LookTime);
        return HasEntry ? new MeterOutput(title, free is null ? OutputState.OnElsewhere : OutputState.Unknown) : null;
    }

    /// <summary>Returns once the entry would survive a power cut. Gives the lock, to be held while sweeping.</summary>
    public IDisposable Enter(MeterFacts meter)
    {
        var held = TryLock(LockTime) ?? throw new IOException($"{_path}.lock cannot be locked. Check the data folder.");
        try
        {
            using var file = File.Create(_path);
            JsonSerializer.Serialize(file, meter);
            file.Flush(flushToDisk: true);
            return held;
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    /// <summary>For the holder of the lock.</summary>
    public void Clear() => File.Delete(_path);

    /// <summary>Clears an entry that was left behind. False if a process is still sweeping.</summary>
    public bool TryClearAbandoned()
    {
        using var free = TryLock(LookTime);
        if (free is not null)
        {
            Clear();
        }

        return free is not null;
    }

    /// <summary>Gives a process that is sweeping a moment to end by itself.</summary>
    public void WaitForHolder() => TryLock(LockTime)?.Dispose();

    private IDisposable? TryLock(TimeSpan wait)
    {
        try
        {
            return FileLock.TryTake(_path + ".lock", wait);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
