using BioZ.Lxi.Network;

namespace BioZ.Emulator.Timing;

/// <summary>
/// A value and its recent past, by true time. The past never changes, so a frame that is made from timelines is the same
/// whenever and however often it is made, and no samples need be kept.
/// </summary>
internal sealed class Timeline<T>(T initial)
{
    private const long KeptNs = 10_000_000_000;

    private readonly Lock _gate = new();
    private readonly List<(long SinceNs, T Value)> _entries = [(long.MinValue, initial)];

    public T Current => At(long.MaxValue);

    public T At(long trueNs) => Newest(trueNs, static (sinceNs, _, atNs) => sinceNs <= atNs);

    /// <summary>
    /// The newest value that has begun, or else the oldest. Those that have begun must precede those that have not.
    /// </summary>
    public T Newest<TKey>(TKey key, Func<long, T, TKey, bool> hasBegun)
    {
        lock (_gate)
        {
            var (low, high) = (0, _entries.Count - 1);
            for (var probe = high; low < high; probe = (low + high + 1) / 2)
            {
                (low, high) = hasBegun(_entries[probe].SinceNs, _entries[probe].Value, key) ? (probe, high) : (low, probe - 1);
            }

            return _entries[low].Value;
        }
    }

    /// <summary>Makes the next value from the current one and the true time.</summary>
    public T Change(Func<T, long, T> change)
    {
        lock (_gate)
        {
            // Read inside the lock: whoever has already looked at the past cannot have looked beyond this instant.
            var nowNs = MachineTime.NowNs;
            var next = change(_entries[^1].Value, nowNs);
            _entries.Add((nowNs, next));
            _entries.RemoveRange(0, _entries.FindIndex(entry => entry.SinceNs > nowNs - KeptNs) - 1);
            return next;
        }
    }
}
