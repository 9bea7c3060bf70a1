namespace BioZ.Analysis.Figures;

/// <summary>What a plot keeps of the points that fall on one pixel or so: their extremes, so that no spike is hidden.</summary>
internal struct PlotBin
{
    private double _sumX;
    private double _sumY;

    /// <summary>Of the points that have a value.</summary>
    public long Count { get; private set; }

    public (double X, double Y) Least { get; private set; }
    public (double X, double Y) Most { get; private set; }

    /// <summary>The place of the first point that had no value.</summary>
    public double? GapX { get; private set; }

    public readonly (double X, double Y) Mean => (_sumX / Count, _sumY / Count);

    /// <summary>The two extremes in the order of their places, so that a slope is not drawn as a saw. NaN without any.</summary>
    public readonly ((double X, double Y) First, (double X, double Y) Second) Extremes =>
        Count == 0 ? ((double.NaN, double.NaN), (double.NaN, double.NaN)) : Least.X <= Most.X ? (Least, Most) : (Most, Least);

    public void Add(double x, double y)
    {
        if (!double.IsFinite(y))
        {
            GapX ??= x;
            return;
        }

        Least = Count == 0 || y < Least.Y ? (x, y) : Least;
        Most = Count == 0 || y > Most.Y ? (x, y) : Most;
        (Count, _sumX, _sumY) = (Count + 1, _sumX + x, _sumY + y);
    }

    /// <summary>Appends its extremes, and a break for its gap, from left to right.</summary>
    public readonly void AppendTo(List<(double X, double Y)> line)
    {
        var ((first, second), start) = (Extremes, line.Count);
        if (Count > 0)
        {
            line.Add(first);
            if (second != first)
            {
                line.Add(second);
            }
        }

        if (GapX is { } gapX)
        {
            var after = line.FindIndex(start, point => point.X > gapX);
            line.Insert(after < 0 ? line.Count : after, (gapX, double.NaN));
        }
    }
}
