using System.CommandLine;
using BioZ.Cardio;
using BioZ.Impedance;

namespace BioZ.Web.Analyses;

/// <summary>An option that takes a quantity within limits, with an uncertainty if one is known: <c>200mm+-5mm</c>.</summary>
internal sealed class QuantityOption : Option<string>
{
    private readonly (string Unit, double Lowest, double Highest) _range;

    public QuantityOption(string name, string unit, double lowest, double highest, string description)
        : base(name) => (_range, Description, HelpName) = ((unit, lowest, highest), description, unit);

    public static QuantityOption Length(string name, string description, bool required = false) =>
        new(name, "m", 1e-6, 5, $"{description} In metres, or like 20cm or 200mm+-5mm.") { Required = required };

    public static QuantityOption ClockError() =>
        new("--clock-error", "s", 0, 1, "How far the signals' clocks may differ, such as 1us.");

    /// <summary>Null if the option was not given.</summary>
    public Estimate? In(ParseResult call)
    {
        if (call.GetValue(this) is not { } text)
        {
            return null;
        }

        var parts = text.Split(["+-", "+/-", "±"], 2, StringSplitOptions.TrimEntries);
        var estimate = new Estimate(Parse(parts[0]), parts.Length > 1 ? Parse(parts[1]) : 0);
        if (estimate.Value < _range.Lowest || estimate.Value > _range.Highest)
        {
            throw new InvalidRequestException(
                $"{Name} is {Quantity.Format(estimate.Value, _range.Unit)}: give it with its unit, from "
                + $"{Quantity.Format(_range.Lowest, _range.Unit)} to {Quantity.Format(_range.Highest, _range.Unit)}.");
        }

        return estimate.Uncertainty >= 0 && estimate.Uncertainty <= estimate.Value
            ? estimate
            : throw new InvalidRequestException(
                $"The uncertainty of {Name} must lie between zero and its value: give each its unit.");
    }

    private double Parse(string text) => _range.Unit == "m" && text.EndsWith("cm", StringComparison.Ordinal)
        ? Quantity.Parse(text[..^2], "") / 100
        : Quantity.Parse(text, _range.Unit);
}
