namespace BioZ.Analysis;

/// <summary>The mean, scatter and extremes of the finite values seen so far.</summary>
internal struct Spread
{
    private double _origin;
    private double _sum;
    private double _squares;

    public long Count { get; private set; }
    public double Least { get; private set; }
    public double Most { get; private set; }
    public readonly double Mean => _origin + (_sum / Count);

    /// <summary>The standard deviation; NaN for fewer than two values.</summary>
    public readonly double Deviation =>
        Count < 2 ? double.NaN : Math.Sqrt(Math.Max(0, _squares - (_sum * _sum / Count)) / (Count - 1));

    public void Add(double value)
    {
        if (!double.IsFinite(value))
        {
            return;
        }

        // Summing around the first value keeps a milliohm of scatter on a kilohm from being rounded away.
        if (Count++ == 0)
        {
            _origin = Least = Most = value;
        }

        _sum += value - _origin;
        _squares += (value - _origin) * (value - _origin);
        (Least, Most) = (Math.Min(Least, value), Math.Max(Most, value));
    }
}
