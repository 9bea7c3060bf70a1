using System.Text.Json;
using BioZ.Acquisition.Meters;
using BioZ.Acquisition.Modules;
using BioZ.Instruments;
using BioZ.Instruments.BenchMeters;
using BioZ.Storage;

namespace BioZ.Acquisition.Safety;

/// <summary>
/// The list, in a data folder, of outputs without a watchdog that may be on. It outlasts the process, as they do.
/// </summary>
/// <remarks>Whoever drives them holds a lock beside the list, so a list whose lock is free was left behind.</remarks>
internal sealed class OutputLedger(DataFolder folder)
{
    private static readonly TimeSpan LockTime = TimeSpan.FromSeconds(2);

    // Long enough for another process that is only looking.
    private static readonly TimeSpan LookTime = TimeSpan.FromMilliseconds(50);

    private readonly string _path = folder.PathOf("excitation.meter");

    public bool HasEntry => File.Exists(_path);

    public static string TitleOf(IEnumerable<OutputRoute> routes) =>
        string.Join(", ", routes.Select(route => route.Title).DefaultIfEmpty("An unidentified bench meter"));

    /// <summary>Empty if there is no list, or it cannot be read.</summary>
    public IReadOnlyList<OutputRoute> Read()
    {
        try
        {
            using var json = JsonDocument.Parse(File.ReadAllBytes(_path));
            if (json.RootElement.ValueKind == JsonValueKind.Array)
            {
                return [.. json.Deserialize<OutputRoute?[]>()!.OfType<OutputRoute>()
                    .Where(route => route is { Driver: not null, Address: not null, Id: not null, Title: not null })];
            }

            // The first release wrote one meter's facts.
            return json.Deserialize<MeterFacts>() is { Address.Host: not null, Identity: not null } meter
                ? [MeterDriver.RouteTo(meter)]
                : [];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            return [];
        }
    }

    /// <summary>What the list means to a process that did not write it.</summary>
    public MeterOutput? Look()
    {
        if (!HasEntry)
        {
            return null;
        }

        var title = TitleOf(Read());
        using var free = TryLock(LookTime);
        return HasEntry ? new MeterOutput(title, free is null ? OutputState.OnElsewhere : OutputState.Unknown) : null;
    }

    /// <summary>The lock, to be held while the outputs are driven.</summary>
    public IDisposable Lock() =>
        TryLock(LockTime) ?? throw new IOException($"{_path}.lock cannot be locked. Check the data folder.");

    /// <summary>For the holder of the lock. Returns once the list would survive a power cut. An empty list is removed.</summary>
    public void Write(IReadOnlyList<OutputRoute> routes)
    {
        if (routes.Count == 0)
        {
            File.Delete(_path);
            return;
        }

        using var file = File.Create(_path);
        JsonSerializer.Serialize(file, routes);
        file.Flush(flushToDisk: true);
    }

    /// <summary>Replaces a list that was left behind. It does nothing while a process is still driving the outputs.</summary>
    public void WriteIfAbandoned(IReadOnlyList<OutputRoute> routes)
    {
        using var free = TryLock(LookTime);
        if (free is not null)
        {
            Write(routes);
        }
    }

    /// <summary>Gives a process that is driving the outputs a moment to end by itself.</summary>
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
