using System.Runtime.CompilerServices;
using BioZ.Analysis;
using BioZ.Analysis.Figures;

namespace BioZ.Web.Plots;

/// <summary>Turns a figure into Plotly's data, layout and configuration.</summary>
internal sealed class PlotlyFigure
{
    /// <summary>So many of a panel's series are named beside its title.</summary>
    public const int MostKeys = 16;

    // Figures of a stretch of a session line up, and the style sheet lays the review's cursor over the same area.
    private const int TimelineLeftPx = 76, TimelineRightPx = 24;
    private const int BottomPx = 42, MarksTopPx = 4, MarksPx = 22, TitlePx = 20, BetweenPanelsPx = 16;
    private const int MostLabelledMarks = 10, LabelLetters = 24;

    private static readonly ConditionalWeakTable<Figure, Tuple<int, object>> Made = [];

    private readonly Figure _figure;
    private readonly PlotlyAxes _axes;
    private readonly List<object> _data = [], _shapes = [], _annotations = [], _images = [];
    private readonly HashSet<string> _listedShadings = [];
    private readonly Dictionary<string, object> _layout = [];

    private PlotlyFigure(Figure figure) => (_figure, _axes) = (figure, new PlotlyAxes(figure));

    /// <summary>The height that gives each of so many panels with titles that much, under a row of marks.</summary>
    public static int HeightPx(int panels, int eachPx) => MarksTopPx + MarksPx + BottomPx + (panels * eachPx);

    /// <summary>A figure that many are watching is converted once.</summary>
    public static object Of(Figure figure, int heightPx)
    {
        if (!Made.TryGetValue(figure, out var made) || made.Item1 != heightPx)
        {
            Made.AddOrUpdate(figure, made = Tuple.Create(heightPx, new PlotlyFigure(figure).Convert(heightPx)));
        }

        return made.Item2;
    }

    private static string Brief(string text, int letters) => Plot.Text(text.Length > letters ? text[..letters] + "…" : text);

    private object Convert(int heightPx)
    {
        var (panels, legend) = (_figure.Panels, _figure.Legend());
        var hasTitles = panels.Any(panel => panel.Title != "");

        // Room is kept for marks and a legend that may come and go, so that the plot keeps still when they do.
        var hasMarkRow = _figure.Marks.Count > 0 || (_axes.IsTimeline && hasTitles);
        var mayHaveLegend = _figure.HasLegend != false && panels.Any(panel => panel.Series.Any(series => series.Name != ""));
        var topPx = mayHaveLegend ? 26 : hasMarkRow ? MarksTopPx : 12;
        double areaPx = heightPx - topPx - BottomPx;
        var (gap, firstAxis) = ((hasTitles ? TitlePx : BetweenPanelsPx) / areaPx, hasMarkRow ? 2 : 1);
        var share = (1 - (hasMarkRow ? MarksPx / areaPx : 0) + (hasTitles ? 0 : gap)) / Math.Max(1, panels.Count);
        if (hasMarkRow)
        {
            AddMarks(1 - (MarksPx / areaPx));
        }

        foreach (var (index, panel) in panels.Index())
        {
            var bottom = (panels.Count - 1 - index) * share;
            AddPanel(panel, firstAxis + index, bottom, Math.Min(1, bottom + share - gap), legend);
        }

        _layout["xaxis"] = _axes.Horizontal(anchor: PlotlyAxes.Vertical(Math.Max(1, firstAxis + panels.Count - 1)));
        _layout["margin"] = _axes.IsTimeline
            ? new { l = TimelineLeftPx, r = TimelineRightPx, t = topPx, b = BottomPx, autoexpand = false }
            : new { l = 62, r = 14, t = topPx, b = BottomPx, autoexpand = true };
        (_layout["shapes"], _layout["annotations"], _layout["images"]) = (_shapes, _annotations, _images);
        _layout["showlegend"] = _figure.HasLegend ?? legend.Count > 0;
        _layout["dragmode"] = _axes.IsTimeline ? false : "zoom";
        object config = _axes.IsTimeline
            ? new { displayModeBar = false, doubleClick = false }
            : new { doubleClick = "reset+autosize" };
        return new { data = _data, layout = _layout, config };
    }

    private void AddPanel(FigurePanel panel, int number, double bottom, double top, IReadOnlyList<Series> legend)
    {
        var axis = PlotlyAxes.Vertical(number);
        _layout[$"yaxis{axis[1..]}"] = _axes.Vertical(panel, bottom, top);
        foreach (var series in panel.Drawn)
        {
            _data.AddRange(
                PlotlyTraces.Of(series, _axes, axis, isListed: legend.Contains(series, ReferenceEqualityComparer.Instance)));
        }

        // Plotly draws the grid over all that lies below the series, which would streak a heat map.
        var layer = panel.HeatMap is null || panel.Drawn.Any() ? "below" : "above";
        if (panel.HeatMap is { } map)
        {
            _images.Add(PlotlyTraces.Image(map, axis, layer));
        }

        if (!panel.Drawn.Any())
        {
            _data.Add(PlotlyTraces.Unseen(_axes.Places([_axes.Extent.Least, _axes.Extent.Most]), panel.YExtent(), axis));
        }

        foreach (var shading in panel.Shadings.Where(shading => shading.Stretches.Count > 0))
        {
            var opacity = shading.IsBar ? 0.9 : shading.Colour == ThemeColour.Flagged ? 0.4 : 0.3;
            AddStripes(
                shading.Stretches, $"{axis} domain", shading.Colour.Css(), opacity, shading.IsBar ? 0.04 : 1, shading.Name,
                layer);
        }

        if (panel.Title != "")
        {
            var keys = panel.Drawn.Where(series => series.Name != "").DistinctBy(series => (series.Name, series.Colour))
                .Take(MostKeys)
                .Select(series => $"  <span style=\"color:{series.Colour.Css()}\">■</span> {Plot.Text(series.Name)}");
            _annotations.Add(new
            {
                text = $"<b>{Plot.Text(panel.Title)}</b> {string.Concat(keys)}   {Plot.Text(panel.Note)}".TrimEnd(),
                xref = "paper",
                yref = "paper",
                x = 0,
                y = top,
                xanchor = "left",
                yanchor = "bottom",
                showarrow = false,
            });
        }
    }

    private void AddMarks(double bottom)
    {
        var byRank = _figure.Marks.ToLookup(mark => mark.IsMinor);
        _layout["yaxis"] = new { domain = (double[])[bottom, 1], range = (int[])[-1, 1], visible = false, fixedrange = true };
        Add([.. byRank[true]], "diamond", "var(--text-muted)", isLabelled: false);
        Add([.. byRank[false]], "triangle-down", "var(--text)", byRank[false].Count() <= MostLabelledMarks);
        if (byRank[false].Any())
        {
            AddStripes(byRank[false].Select(mark => new Stretch(mark.X, mark.X)), "paper", "var(--text)", 0.3, 1, "");
        }

        void Add(List<FigureMark> marks, string symbol, string color, bool isLabelled) => _data.Add(new
        {
            x = _axes.Places(marks.Select(mark => mark.X)),
            y = new int[marks.Count],
            mode = isLabelled ? "markers+text" : "markers",
            text = marks.ConvertAll(mark => Brief(mark.Label, LabelLetters)),
            hovertext = marks.ConvertAll(mark => Brief(mark.Detail ?? mark.Label, 5 * LabelLetters)),
            hoverinfo = "text",
            textposition = "middle right",
            cliponaxis = false,
            showlegend = false,
            marker = new { symbol, color, size = 8 },
        });
    }

    /// <summary>One shape for all, since Plotly is slow with many. Its outline keeps the narrowest a pixel wide.</summary>
    private void AddStripes(
        IEnumerable<Stretch> stretches, string yref, string color, double opacity, double height, string name,
        string layer = "below") =>
        _shapes.Add(new
        {
            type = "path",
            path = string.Concat(stretches.Select(each => $"M{_axes.InPath(each.FromS)},0V{height}H{_axes.InPath(each.ToS)}V0Z")),
            xref = "x",
            yref,
            layer,
            opacity,
            fillcolor = color,
            line = new { color, width = 1 },
            name = Plot.Text(name),
            showlegend = name != "" && _listedShadings.Add(name),
        });
}
