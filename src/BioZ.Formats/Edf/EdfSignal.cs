using System.Globalization;

namespace BioZ.Formats.Edf;

/// <summary>One signal of an EDF+ file that is to be written, with its scale. The lowest code stands for no value.</summary>
public sealed class EdfSignal
{
    private const int FieldLength = 8;
    private const double Steps = ushort.MaxValue;

    private readonly double _least;
    private readonly double _stepsPerUnit;

    private EdfSignal(string label, string unit, double rateHz, string least, string most)
    {
        (Label, Unit, RateHz, LeastText, MostText) = (label, unit, rateHz, least, most);
        _least = Parse(least);
        _stepsPerUnit = Steps / (Parse(most) - _least);
    }

    public string Label { get; }
    public string Unit { get; }
    public double RateHz { get; }

    /// <summary>What the label has no room for. It goes into the transducer field.</summary>
    public string Description { get; set; } = "";

    /// <summary>Goes into the prefiltering field.</summary>
    public string Filtering { get; set; } = "";

    internal string LeastText { get; }
    internal string MostText { get; }

    /// <summary>
    /// Spends the 16 bits on these values, with a margin, because readers take the outermost codes for overflow.
    /// </summary>
    public static EdfSignal Spanning(string label, string unit, double rateHz, double least, double most)
    {
        var margin = Math.Max(1e-4 * (most - least), 1e-6 * Math.Max(Math.Abs(least), Math.Abs(most)));
        margin = margin > 0 ? margin : 1;
        return new EdfSignal(label, unit, rateHz, Outward(least - margin, -1), Outward(most + margin, 1));
    }

    /// <summary>Holds whole numbers from 0 to 65,533 exactly.</summary>
    public static EdfSignal OfWholeNumbers(string label, double rateHz) => new(label, "", rateHz, "-1", "65534");

    internal short Encode(float value) => float.IsFinite(value)
        ? (short)(Math.Clamp(Math.Round((value - _least) * _stepsPerUnit), 1, Steps) + short.MinValue)
        : short.MinValue;

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>The nearest number in that direction which fits the header's eight characters.</summary>
    private static string Outward(double value, int direction)
    {
        var exponent = value == 0 ? 0 : (int)Math.Floor(Math.Log10(Math.Abs(value)));
        var candidates =
            from digits in Enumerable.Range(1, FieldLength)
            let step = Math.Pow(10, exponent - digits + 1)
            let rounded = direction * step * (Math.Floor(direction * value / step) + 1)
            from format in (string[])["0.######", "0.####E0"]
            let text = (rounded + 0.0).ToString(format, CultureInfo.InvariantCulture)
            where text.Length <= FieldLength && direction * Parse(text) >= direction * value
            orderby direction * Parse(text), text.Contains('E', StringComparison.Ordinal)
            select text;
        return candidates.First();
    }
}
