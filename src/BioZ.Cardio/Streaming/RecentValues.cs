namespace BioZ.Cardio.Streaming;

/// <summary>The last few values of a series.</summary>
internal sealed class RecentValues(int capacity)
{
    private readonly double[] _ring = new double[capacity];

    /// <summary>How many were ever added.</summary>
    public long Count { get; private set; }

    /// <summary>By place in the whole series.</summary>
    public double this[long index] => _ring[index % capacity];

    public void Add(double value) => _ring[Count++ % capacity] = value;

    public void Clear() => Count = 0;

    /// <summary>Zero while there are no values.</summary>
    public double Quantile(double share)
    {
        Span<double> sorted = stackalloc double[(int)Math.Min(Count, capacity)];
        _ring.AsSpan(0, sorted.Length).CopyTo(sorted);
        sorted.Sort();
        return sorted.IsEmpty ? 0 : sorted[Math.Min(sorted.Length - 1, (int)(share * sorted.Length))];
    }
}
