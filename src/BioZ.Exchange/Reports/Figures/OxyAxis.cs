using BioZ.Analysis.Figures;
using BioZ.Impedance;
using OxyPlot;
using OxyPlot.Axes;

namespace BioZ.Exchange.Reports.Figures;

/// <summary>One axis of a figure for OxyPlot, in the unit that its title names.</summary>
internal sealed class OxyAxis
{
    private const double Room = 0.07;

    private readonly bool _isDate;
    private readonly double _factor = 1;

    /// <param name="size">The value by which the unit's prefix is chosen.</param>
    public OxyAxis(FigureAxis axis, (double Least, double Most) extent, double size, AxisPosition position)
    {
        var ((least, most), unit) = (extent, axis.Unit);
        if (axis.Scale == AxisScale.SessionTime)
        {
            (unit, _factor) = (most - least) switch { > 3 * 3600 => ("h", 3600), > 600 => ("min", 60), _ => ("s", 1) };
        }
        else if (axis.Scale == AxisScale.Linear && axis.TakesPrefix(size))
        {
            (unit, _factor) = Words.Scaled(size, unit);
        }

        if (axis is { Range: null, Scale: AxisScale.Logarithmic })
        {
            var room = Math.Max(1.1, Math.Pow(most / least, Room));
            (least, most) = (least / room, most * room);
        }
        else if (axis.Range is null || least >= most)
        {
            var room = Size(extent) == 0 ? 1 : Math.Max(Room * (most - least), 1e-5 * Size(extent));
            (least, most) = (least - room, most + room);
        }

        _isDate = axis.Scale == AxisScale.Date;
        Axis = _isDate ? new DateTimeAxis()
            : axis.Scale == AxisScale.Logarithmic ? new LogarithmicAxis { LabelFormatter = WithPrefix }
            : new LinearAxis { LabelFormatter = WithDecimalsOfStep };
        (Axis.Position, Axis.Minimum, Axis.Maximum) = (position, Place(least), Place(most));
        (Axis.Title, Axis.ClipTitle) = (OxyText.Guarded((axis with { Unit = unit }).Title), false);
        Axis.MajorStep = axis.TickStep / _factor ?? double.NaN;
        Axis.MinimumMajorStep = axis.Scale == AxisScale.WholeNumbers ? 1 : 0;
        Axis.IntervalLength = position == AxisPosition.Left ? 15 : _isDate ? 60 : axis.Scale == AxisScale.Logarithmic ? 21 : 33;
        (Axis.TickStyle, Axis.MajorTickSize, Axis.AxisTickToLabelDistance, Axis.AxisTitleDistance) = (TickStyle.None, 0, 3, 3);
        (Axis.MajorGridlineStyle, Axis.MajorGridlineThickness) = (LineStyle.Solid, 0.5);
        (Axis.MajorGridlineColor, Axis.TextColor) = (OxyFigure.Colour(Ink.Grid), OxyFigure.Colour(Ink.Muted));
    }

    public Axis Axis { get; }

    public static double Size((double Least, double Most) extent) => Math.Max(Math.Abs(extent.Least), Math.Abs(extent.Most));

    /// <summary>A value of the figure in the axis's own unit.</summary>
    public double Place(double value) => !double.IsFinite(value) ? double.NaN
        : _isDate ? DateTimeAxis.ToDouble(DateTime.UnixEpoch.AddSeconds(value))
        : value / _factor;

    private static string WithPrefix(double tick) => Quantity.Format(tick, "").Replace(" ", "", StringComparison.Ordinal);

    private string WithDecimalsOfStep(double tick) =>
        Words.Fixed(tick, (int)Math.Max(0, -Math.Floor(Math.Log10(Axis.ActualMajorStep) + 1e-9)));
}
