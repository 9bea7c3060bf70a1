namespace BioZ.Analysis.Figures;

/// <summary>How an axis places and labels its values.</summary>
public enum AxisScale
{
    /// <summary>Equal differences are equally long.</summary>
    Linear,

    /// <summary>Equal ratios are equally long. Values that are not positive cannot be shown.</summary>
    Logarithmic,

    /// <summary>Linear, with ticks at whole numbers only, such as the numbers of spectra.</summary>
    WholeNumbers,

    /// <summary>Seconds since the start of a session, labelled in the hours, minutes or seconds that suit the range.</summary>
    SessionTime,

    /// <summary>Seconds since the start of 1970 in UTC, labelled as dates.</summary>
    Date,
}

/// <summary>One axis of a figure.</summary>
/// <param name="Name">The quantity, without its unit.</param>
/// <param name="Unit">That of the values, or empty. Whoever draws the axis may add an SI prefix.</param>
/// <param name="Scale">How values are placed.</param>
public sealed record FigureAxis(string Name, string Unit = "", AxisScale Scale = AxisScale.Linear)
{
    /// <summary>Frequency in hertz, on a logarithmic scale.</summary>
    public static FigureAxis Frequency { get; } = new("Frequency", "Hz", AxisScale.Logarithmic);

    /// <summary>What is shown at first. Null shows all values, with a little room.</summary>
    public (double Least, double Most)? Range { get; init; }

    /// <summary>The distance between ticks on a linear scale, where the round numbers of a quantity are not decimal.</summary>
    public double? TickStep { get; init; }

    /// <summary>Such as <c>Frequency (Hz)</c>.</summary>
    public string Title => Unit == "" || Name == "" ? Name + Unit : $"{Name} ({Unit})";

    /// <summary>Session time, over that stretch.</summary>
    public static FigureAxis Time(Stretch shown) =>
        new("Time since the start", "s", AxisScale.SessionTime) { Range = (shown.FromS, shown.ToS) };

    /// <summary>Its range, or else the extremes of those values that it can show. Without any, that is 1.</summary>
    internal (double Least, double Most) Extent(IEnumerable<double> values)
    {
        if (Range is { } range)
        {
            return range;
        }

        var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in values.Where(value => double.IsFinite(value) && (value > 0 || Scale != AxisScale.Logarithmic)))
        {
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
        }

        return least <= most ? (least, most) : (1, 1);
    }

    /// <summary>Whether values of this size are written with an SI prefix. Kiloseconds and millihertz read badly.</summary>
    internal bool TakesPrefix(double size) => Unit switch
    {
        "Ω" or "V" or "A" or "F" => true,
        "Hz" => size >= 1,
        "s" => size < 1,
        _ => false,
    };
}
