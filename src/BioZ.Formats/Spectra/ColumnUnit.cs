using System.Text.RegularExpressions;

namespace BioZ.Formats.Spectra;

/// <summary>A column's unit, and the factor that turns it into hertz, ohms or radians.</summary>
internal sealed partial record ColumnUnit(string Name, double Scale)
{
    public static ColumnUnit DefaultFor(ColumnRole role) => role switch
    {
        ColumnRole.Frequency => new("Hz", 1),
        ColumnRole.Phase => new("deg", Math.PI / 180),
        _ => new("ohm", 1),
    };

    public static bool Fits(string text, ColumnRole role) => Match(text, role).Success;

    /// <summary>Null if the text is no unit of that role, or if its letter case hides whether m is milli or mega.</summary>
    public static ColumnUnit? Parse(string text, ColumnRole role)
    {
        var match = Match(text, role);
        if (!match.Success || text is "mhz" or "MHZ" or "MOHM" or "MOHMS")
        {
            return null;
        }

        if (match.Groups["radians"].Success)
        {
            return role == ColumnRole.Phase ? new("rad", 1) : new("rad/s", 1 / Math.Tau);
        }

        var (prefix, scale) = match.Groups["prefix"].Value switch
        {
            "" => ("", 1),
            "m" => ("m", 1e-3),
            "k" or "K" => ("k", 1e3),
            "M" => ("M", 1e6),
            "G" or "g" => ("G", 1e9),
            _ => ("µ", 1e-6),
        };
        var unit = DefaultFor(role);
        return new(prefix + unit.Name + (match.Groups["area"].Success ? " cm²" : ""), scale * unit.Scale);
    }

    private static Match Match(string text, ColumnRole role) =>
        (role == ColumnRole.Frequency ? Frequency() : role == ColumnRole.Phase ? Angle() : Impedance())
            .Match(text.Trim('(', ')', '[', ']', ' '));

    [GeneratedRegex(@"^((?<prefix>[kmgµμu]?)(hz|hertz)|1/s|(?<radians>rad([/_]|_per_)s(ec)?|rad[ ·.]s\^?(-1|⁻¹)))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Frequency();

    // A legacy code page has no omega, and saves it as ? or O; the symbol for degrees may be lost likewise.
    [GeneratedRegex(@"^(?<prefix>[kmgµμu]?)(ohms?|Ω|Ω|Î©|[?O\uFFFD])(?<area>[\s.*·]?cm\^?[2²])?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Impedance();

    [GeneratedRegex(@"^(deg(rees?)?|grad|Â?[°º]|[?\uFFFD]|(?<radians>rad(ians?)?))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Angle();
}
