namespace BioZ.Analysis.Figures;

/// <summary>How a series shows its points.</summary>
public enum SeriesStyle
{
    /// <summary>Joined by a line. A piece between gaps that is too short to see gets markers.</summary>
    Line,

    /// <summary>A marker on each.</summary>
    Markers,

    /// <summary>A line with a marker on each point.</summary>
    LineAndMarkers,

    /// <summary>A line that holds each value until the next point.</summary>
    Steps,
}

/// <summary>The pattern of a line, so that colour alone need not tell lines apart.</summary>
public enum LineDash
{
    /// <summary>Unbroken.</summary>
    Solid,

    /// <summary>Short dashes.</summary>
    Dashed,

    /// <summary>Dots close together.</summary>
    Dotted,

    /// <summary>Dots far apart.</summary>
    SparselyDotted,

    /// <summary>Dashes and dots in turn.</summary>
    DashDotted,

    /// <summary>Long dashes.</summary>
    LongDashed,
}

/// <summary>The shape of a marker, so that colour alone need not tell markers apart.</summary>
public enum MarkerShape
{
    /// <summary>A filled circle.</summary>
    Circle,

    /// <summary>A square on its corner.</summary>
    Diamond,

    /// <summary>A triangle that points up.</summary>
    TriangleUp,

    /// <summary>A diagonal cross.</summary>
    Cross,

    /// <summary>A triangle that points down.</summary>
    TriangleDown,

    /// <summary>An upright cross.</summary>
    Plus,

    /// <summary>A star.</summary>
    Star,

    /// <summary>A square.</summary>
    Square,

    /// <summary>A circle's outline.</summary>
    Ring,
}

/// <summary>One named line or set of markers.</summary>
/// <param name="Name">For the legend, where series of one name share an entry. One with an empty name has none.</param>
/// <param name="Points">In the axes' units. A Y that is not finite is a gap, which no line crosses.</param>
/// <param name="Colour">Of its line, markers and band.</param>
/// <param name="Style">How the points are shown.</param>
public sealed record Series(
    string Name, IReadOnlyList<(double X, double Y)> Points, ThemeColour Colour = ThemeColour.Series1,
    SeriesStyle Style = SeriesStyle.Line)
{
    /// <summary>The pattern of its line.</summary>
    public LineDash Dash { get; init; }

    /// <summary>The shape of its markers.</summary>
    public MarkerShape Marker { get; init; }

    /// <summary>The width of its markers on a page. Null makes them smaller where there are many.</summary>
    public int? MarkerSizePx { get; init; }

    /// <summary>A translucent band around the line, such as extremes or a spread: its two edges at each point.</summary>
    public IReadOnlyList<(double Low, double High)>? Band { get; init; }

    /// <summary>What a page says when the pointer is on each point. Null gives the point's values.</summary>
    public IReadOnlyList<string>? Details { get; init; }

    /// <summary>Markers without a line.</summary>
    public static Series Markers(
        string name, IEnumerable<(double X, double Y)> points, ThemeColour colour = ThemeColour.Series1,
        MarkerShape shape = MarkerShape.Circle) => new(name, [.. points], colour, SeriesStyle.Markers) { Marker = shape };

    internal int DrawnMarkerSizePx => MarkerSizePx ?? Style switch
    {
        SeriesStyle.Markers => Points.Count > 60 ? 4 : 7,
        SeriesStyle.LineAndMarkers => 4,
        _ => 5,
    };

    /// <summary>The indices of the points, in the pieces that gaps leave.</summary>
    internal IEnumerable<int[]> Pieces()
    {
        for (int start = 0, end = 0; end <= Points.Count; end++)
        {
            if (end == Points.Count || !double.IsFinite(Points[end].Y))
            {
                if (end > start)
                {
                    yield return [.. Enumerable.Range(start, end - start)];
                }

                start = end + 1;
            }
        }
    }

    /// <summary>The points that a line alone would hide: those of pieces that are narrower than a pixel or two.</summary>
    internal List<(double X, double Y)> LonePoints(FigureAxis across)
    {
        var narrowest = across is { Range: var (least, most), Scale: not AxisScale.Logarithmic } ? (most - least) / 1000 : 0;
        return Style != SeriesStyle.Line ? [] :
        [
            .. Pieces().Where(piece => piece.Length <= 2 && Math.Abs(Points[piece[^1]].X - Points[piece[0]].X) <= narrowest)
                .SelectMany(piece => piece).Select(index => Points[index]),
        ];
    }
}
