using BioZ.Impedance;

namespace BioZ.Exchange.Reports.Figures;

/// <summary>A plot's scale, with round ticks.</summary>
/// <param name="Factor">What a tick's number is multiplied by: the prefix in the title's unit.</param>
internal sealed record Axis(string Title, double Least, double Most, double Factor = 1, bool IsLogarithmic = false)
{
    private const double Margin = 0.07;

    public double Span => Most - Least;

    /// <summary>Holds the values, with a little room.</summary>
    public static Axis Around(string name, string unit, IEnumerable<double> values)
    {
        var all = values.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var (least, most) = (all.Min(), all.Max());
        var size = Math.Max(Math.Abs(least), Math.Abs(most));
        var room = size == 0 ? 1 : Math.Max(Margin * (most - least), 1e-5 * size);
        var (scaled, factor) = Words.Scaled(size, unit);
        return new Axis(scaled == "" ? name : $"{name} ({scaled})", least - room, most + room, factor);
    }

    public static Axis Logarithmic(string title, IEnumerable<double> values)
    {
        var all = values.Where(value => value > 0 && double.IsFinite(value)).DefaultIfEmpty(1).ToList();
        var room = Math.Max(1.1, Math.Pow(all.Max() / all.Min(), Margin));
        return new Axis(title, all.Min() / room, all.Max() * room, IsLogarithmic: true);
    }

    public static Axis Time(double fromS, double toS)
    {
        var (unit, factor) = (toS - fromS) switch { > 3 * 3600 => ("h", 3600), > 600 => ("min", 60), _ => ("s", 1) };
        return new Axis($"Time in the session ({unit})", fromS, toS, factor);
    }

    /// <summary>The same centre, over a greater span.</summary>
    public Axis Widened(double span) => this with { Least = Least - ((span - Span) / 2), Most = Most + ((span - Span) / 2) };

    /// <summary>From 0 at the least value to 1 at the greatest.</summary>
    public double Place(double value) => Math.Clamp(
        IsLogarithmic ? Math.Log(Math.Max(value, Least) / Least) / Math.Log(Most / Least) : (value - Least) / Span, 0, 1);

    public IEnumerable<(double Value, string Text)> Ticks(int atMost)
    {
        if (IsLogarithmic && Most / Least > 5)
        {
            return LogarithmicTicks(atMost).Select(
                value => (value, Quantity.Format(value, "").Replace(" ", "", StringComparison.Ordinal)));
        }

        var rough = Span / Factor / atMost;
        var decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = decade * (rough / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        var decimals = (int)Math.Max(0, -Math.Floor(Math.Log10(step) + 1e-9));
        var first = Math.Ceiling((Least / Factor / step) - 1e-9);
        return Enumerable.Range(0, atMost + 1).Select(index => (first + index) * step)
            .Where(tick => tick * Factor <= Most + (1e-9 * Span)).Select(tick => (tick * Factor, Words.Fixed(tick, decimals)));
    }

    private List<double> LogarithmicTicks(int atMost)
    {
        var (first, last) = ((int)Math.Floor(Math.Log10(Least)), (int)Math.Floor(Math.Log10(Most)));
        List<double> At(int every, params int[] digits) =>
        [
            .. from exponent in Enumerable.Range(first, last - first + 1)
               from digit in digits
               let value = digit * Math.Pow(10, exponent)
               where exponent % every == 0 && value >= Least && value <= Most
               select value,
        ];
        return Enumerable.Range(1, last - first + 1).Select(every => At(every, 1)).Prepend(At(1, 1, 3)).Prepend(At(1, 1, 2, 5))
            .First(ticks => ticks.Count <= atMost + 1);
    }
}
