namespace BioZ.Analysis.Figures;

/// <summary>The part of a figure that has one vertical axis.</summary>
/// <param name="Y">That axis.</param>
/// <param name="Series">Later ones are drawn over earlier ones. Those without points are left out.</param>
public sealed record FigurePanel(FigureAxis Y, params IReadOnlyList<Series> Series)
{
    /// <summary>Written above the panel, such as the name of its site.</summary>
    public string Title { get; init; } = "";

    /// <summary>Written after the title and the panel's series, such as the flags that its values carry.</summary>
    public string Note { get; init; } = "";

    /// <summary>Drawn behind the series.</summary>
    public IReadOnlyList<Shading> Shadings { get; init; } = [];

    /// <summary>Drawn behind the series and the shadings.</summary>
    public HeatMap? HeatMap { get; init; }

    internal IEnumerable<Series> Drawn => Series.Where(series => series.Points.Count > 0);

    internal (double Least, double Most) YExtent() => Y.Extent(
        Series.SelectMany(series => series.Points.Select(point => point.Y)
            .Concat(series.Band?.SelectMany(edges => (double[])[edges.Low, edges.High]) ?? []))
            .Concat(HeatMap is { } map ? [map.Y.From, map.Y.To] : []));
}

/// <summary>Stretches of the horizontal axis that are tinted, such as gaps or phases. Even the shortest can be seen.</summary>
/// <param name="Name">For a page's legend. It may be empty.</param>
/// <param name="Colour">It is drawn translucent.</param>
/// <param name="Stretches">In the unit of the horizontal axis.</param>
public sealed record Shading(string Name, ThemeColour Colour, IReadOnlyList<Stretch> Stretches)
{
    /// <summary>Only a thin bar along the panel's lower edge is tinted.</summary>
    public bool IsBar { get; init; }
}
