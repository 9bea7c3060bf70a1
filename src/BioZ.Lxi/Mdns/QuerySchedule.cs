namespace BioZ.Lxi.Mdns;

/// <summary>When a question is repeated (RFC 6762, section 5.2): after 1 s, then at twice the last interval, up to 1 h.</summary>
internal sealed class QuerySchedule(long firstMs)
{
    public const int FirstIntervalMs = 1000;
    private const int LongestIntervalMs = 3_600_000;

    private long? _askedMs;

    public long DueMs { get; private set; } = firstMs;

    /// <summary>Whether to ask now. If so, the question counts as asked.</summary>
    public bool TakeIfDue(long nowMs)
    {
        if (nowMs < DueMs)
        {
            return false;
        }

        // The interval that really passed is doubled, so that one late query cannot make the next come too soon.
        DueMs = nowMs + (_askedMs is { } lastMs ? Math.Min(2 * (nowMs - lastMs), LongestIntervalMs) : FirstIntervalMs);
        _askedMs = nowMs;
        return true;
    }
}
