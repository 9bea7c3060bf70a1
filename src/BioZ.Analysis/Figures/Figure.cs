namespace BioZ.Analysis.Figures;

/// <summary>A plot, apart from how it is drawn: pages draw it with Plotly, and reports with OxyPlot.</summary>
/// <remarks>All its text is plain text, and may be a user's.</remarks>
/// <param name="Title">What it shows. It heads the plot, or describes it to those who cannot see it.</param>
/// <param name="X">The horizontal axis, which all panels share.</param>
/// <param name="Panels">One above the other, from the top.</param>
public sealed record Figure(string Title, FigureAxis X, IReadOnlyList<FigurePanel> Panels)
{
    /// <summary>A figure of one panel.</summary>
    public Figure(string title, FigureAxis x, FigureAxis y, params IReadOnlyList<Series> series)
        : this(title, x, [new FigurePanel(y, series)])
    {
    }

    /// <summary>Moments that are shown across all panels, from left to right.</summary>
    public IReadOnlyList<FigureMark> Marks { get; init; } = [];

    /// <summary>Whether the series' names are listed. Null lists them if there are two or more.</summary>
    public bool? HasLegend { get; init; }

    /// <summary>A unit is as long on one axis as on the other, so that a circle is round.</summary>
    public bool HasEqualScales { get; init; }

    /// <summary>It asks for a whole row, where other figures share one.</summary>
    public bool IsWide { get; init; }

    /// <summary>Whether there is nothing to draw.</summary>
    public bool IsEmpty => Panels.All(panel => panel.HeatMap is null && !panel.Drawn.Any());

    internal (double Least, double Most) XExtent() => X.Extent(Panels.SelectMany(panel =>
        panel.Series.SelectMany(series => series.Points).Select(point => point.X)
            .Concat(panel.HeatMap is { } map ? [map.X.From, map.X.To] : [])));

    /// <summary>The first series of each name, if the names are listed.</summary>
    internal IReadOnlyList<Series> Legend()
    {
        var named = Panels.SelectMany(panel => panel.Drawn).Where(series => series.Name != "").DistinctBy(series => series.Name)
            .ToList();
        return HasLegend ?? named.Count > 1 ? named : [];
    }
}

/// <summary>A moment on a figure's horizontal axis.</summary>
/// <param name="X">In the unit of that axis.</param>
/// <param name="Label">Written beside it where there is room.</param>
public sealed record FigureMark(double X, string Label)
{
    /// <summary>What a page says when the pointer is on it. Null says the label.</summary>
    public string? Detail { get; init; }

    /// <summary>It gets only a small sign on a page, and neither a line nor its label.</summary>
    public bool IsMinor { get; init; }
}
