using BioZ.Analysis.Figures;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace BioZ.Exchange.Reports.Figures;

/// <summary>Draws a figure with OxyPlot, on any of its render contexts.</summary>
internal sealed class OxyFigure
{
    // The margins are fixed, so that figures above one another line up.
    public const double LeftMargin = 44;
    private const double RightMargin = 8, TopMargin = 13, BottomMargin = 25, BetweenPanels = 13;

    private readonly PrintedFigure _printed;
    private readonly OxyAxis _x;
    private readonly double _xSize;
    private readonly PlotModel _model = new()
    {
        DefaultFont = "Helvetica, Arial, Liberation Sans, sans-serif",
        DefaultFontSize = PrintedFigure.FontSize,
        TextColor = Colour(Ink.Text),
        Padding = new OxyThickness(0),
        AxisTierDistance = 0,
        PlotMargins = new OxyThickness(LeftMargin, TopMargin, RightMargin, BottomMargin),
        PlotAreaBorderColor = Colour(Ink.Line),
        PlotAreaBorderThickness = new OxyThickness(0.6),
    };

    private OxyFigure(PrintedFigure printed)
    {
        var extent = printed.Figure.XExtent();
        (_printed, _xSize) = (printed, OxyAxis.Size(extent));
        _x = new OxyAxis(Figure.X, extent, _xSize, AxisPosition.Bottom);
    }

    private Figure Figure => _printed.Figure;

    public static OxyColor Colour(int rgb) => OxyColor.FromUInt32(0xff000000 | (uint)rgb);

    /// <summary>The context gets text as <see cref="OxyText.Guarded"/> leaves it.</summary>
    public static void Render(PrintedFigure printed, IRenderContext context, double left = 0, double top = 0)
    {
        var model = new OxyFigure(printed).Build();
        ((IPlotModel)model).Update(true);
        ((IPlotModel)model).Render(context, new OxyRect(left, top, printed.Width, printed.Height));

        // OxyPlot would print its failure in place of the figure.
        if (model.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException($"The figure '{printed.Figure.Title}' could not be drawn.", failure);
        }
    }

    private PlotModel Build()
    {
        _model.Axes.Add(_x.Axis);
        _model.PlotType = Figure.HasEqualScales ? PlotType.Cartesian : PlotType.XY;
        var gap = BetweenPanels / (_printed.PlotHeight - TopMargin - BottomMargin);
        var (share, legend) = ((1 + gap) / Figure.Panels.Count, Figure.Legend());
        foreach (var (index, panel) in Figure.Panels.Index())
        {
            // Equal scales read best in equal units.
            var extent = panel.YExtent();
            var y = new OxyAxis(panel.Y, extent, Figure.HasEqualScales ? _xSize : OxyAxis.Size(extent), AxisPosition.Left);
            (y.Axis.Key, y.Axis.EndPosition) = ($"{index}", 1 - (index * share));
            y.Axis.StartPosition = Math.Max(0, y.Axis.EndPosition - share + gap);
            _model.Axes.Add(y.Axis);
            AddPanel(panel, y, legend);
            AddMarks(y, isLabelled: index == 0);
        }

        _model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendFontSize = PrintedFigure.FontSize,
            LegendMargin = 0,
            LegendPadding = 1.5,
            LegendSymbolLength = 9,
            LegendSymbolMargin = 3,
            LegendItemSpacing = 8,
            LegendLineSpacing = 1,
        });
        return _model;
    }

    private void AddPanel(FigurePanel panel, OxyAxis y, IReadOnlyList<Analysis.Figures.Series> legend)
    {
        if (panel.HeatMap is { } map)
        {
            AddHeatMap(map, y);
        }

        foreach (var (shading, stretch) in panel.Shadings.SelectMany(each => each.Stretches, (each, stretch) => (each, stretch)))
        {
            // Even the shortest stretch is wide enough to see.
            var (from, narrowest) = (_x.Place(stretch.FromS), 0.8 * (_x.Axis.Maximum - _x.Axis.Minimum) / _printed.Width);
            _model.Annotations.Add(new RectangleAnnotation
            {
                MinimumX = from,
                MaximumX = Math.Max(_x.Place(stretch.ToS), from + narrowest),
                MinimumY = y.Axis.Minimum,
                MaximumY = double.Lerp(y.Axis.Minimum, y.Axis.Maximum, shading.IsBar ? 0.04 : 1),
                Fill = OxyColor.FromAColor(shading.IsBar ? (byte)230 : (byte)90, Colour(Ink.Of(shading.Colour))),
                Layer = AnnotationLayer.BelowSeries,
                YAxisKey = y.Axis.Key,
            });
        }

        foreach (var drawn in panel.Drawn.SelectMany(series =>
            OxySeries.Of(series, Figure.X, _x, y, isListed: legend.Contains(series, ReferenceEqualityComparer.Instance))))
        {
            drawn.YAxisKey = y.Axis.Key;
            _model.Series.Add(drawn);
        }

        if (panel.Title != "")
        {
            WriteAbove(y, _x.Axis.Minimum, $"{panel.Title}   {panel.Note}".TrimEnd(), HorizontalAlignment.Left, Ink.Text);
        }
    }

    private void AddHeatMap(HeatMap map, OxyAxis y)
    {
        var values = new double[map.Columns.Count, map.Columns[0].Length];
        for (var column = 0; column < map.Columns.Count; column++)
        {
            foreach (var (row, value) in map.Columns[column].Index())
            {
                values[column, row] = Math.Clamp(value, map.Levels.Least, map.Levels.Most);
            }
        }

        var colours = new LinearColorAxis
        {
            Key = $"colours of {y.Axis.Key}",
            Position = AxisPosition.None,
            Minimum = map.Levels.Least,
            Maximum = map.Levels.Most,
            Palette = OxyPalette.Interpolate(256, [.. HeatMap.Colours.Select(Colour)]),
        };
        _model.Axes.Add(colours);
        _model.Series.Add(new HeatMapSeries
        {
            Data = values,
            X0 = _x.Place(map.X.From),
            X1 = _x.Place(map.X.To),
            Y0 = y.Place(map.Y.From),
            Y1 = y.Place(map.Y.To),
            CoordinateDefinition = HeatMapCoordinateDefinition.Edge,
            RenderMethod = HeatMapRenderMethod.Rectangles,
            ColorAxisKey = colours.Key,
            YAxisKey = y.Axis.Key,
        });
    }

    /// <summary>A label that has no room beside the one before it is left out.</summary>
    private void AddMarks(OxyAxis y, bool isLabelled)
    {
        var letter =
            PrintedFigure.LetterWidth * (_x.Axis.Maximum - _x.Axis.Minimum) / (_printed.Width - LeftMargin - RightMargin);
        var freeFrom = double.NegativeInfinity;
        foreach (var mark in Figure.Marks.Where(mark => !mark.IsMinor))
        {
            var (x, reach) = (_x.Place(mark.X), letter * (mark.Label.Length + 1) / 2);
            _model.Series.Add(new LineSeries
            {
                Points = { new(x, y.Axis.Minimum), new(x, y.Axis.Maximum) },
                Color = Colour(Ink.Muted),
                StrokeThickness = 0.5,
                Dashes = [4, 3],
                YAxisKey = y.Axis.Key,
            });
            if (isLabelled && x - reach > freeFrom)
            {
                WriteAbove(y, x, mark.Label, HorizontalAlignment.Center, Ink.Muted);
                freeFrom = x + reach;
            }
        }
    }

    private void WriteAbove(OxyAxis y, double x, string text, HorizontalAlignment alignment, int rgb) =>
        _model.Annotations.Add(new UnclippedText
        {
            Text = OxyText.Guarded(text),
            TextPosition = new DataPoint(x, y.Axis.Maximum),
            TextHorizontalAlignment = alignment,
            TextVerticalAlignment = VerticalAlignment.Bottom,
            TextColor = Colour(rgb),
            Offset = new ScreenVector(0, -2),
            Padding = new OxyThickness(0),
            Stroke = OxyColors.Undefined,
            YAxisKey = y.Axis.Key,
        });

    /// <summary>OxyPlot would clip it to the plot area.</summary>
    private sealed class UnclippedText : TextAnnotation
    {
        public override OxyRect GetClippingRect() => PlotModel.PlotBounds;
    }
}
