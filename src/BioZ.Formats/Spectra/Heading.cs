using System.Text.RegularExpressions;

namespace BioZ.Formats.Spectra;

/// <summary>What a column's heading says: <c>-Im(Z)/kOhm</c> is an imaginary part, negated, in kilohms.</summary>
/// <param name="IsVague">A name such as <c>x</c> or <c>R</c>, which gives way to a clearer one.</param>
internal sealed partial record Heading(string Text, ColumnRole? Role, string? Unit, bool Negated, bool IsVague)
{
    private const int MaxLength = 80;

    public static Heading Parse(string text)
    {
        var name = text.Length > MaxLength ? "" : text.TrimStart('#', '%', ' ');
        var minus = Minus().Match(name);
        name = name[minus.Length..];
        var role = RoleOf(name);
        string? unit = null;
        if (role is null && NameAndUnit().Match(name) is { Success: true } split)
        {
            (name, unit) = (split.Groups["name"].Value, split.Groups["unit"].Value);
            role = name == "" && ColumnUnit.Fits(unit, ColumnRole.Frequency) ? ColumnRole.Frequency : RoleOf(name);
        }

        // An unknown unit is kept, to be refused by name. That of another quantity, as in "x (mm)", rules a vague name out.
        var isVague = Compact(name).Length < 2;
        if (role is { } known && unit is not null && isVague && !ColumnUnit.Fits(unit, known))
        {
            role = null;
        }

        unit ??= Angular().IsMatch(Compact(name)) ? "rad/s" : null;
        return new Heading(text, role, unit, minus.Success, isVague);
    }

    private static ColumnRole? RoleOf(string name)
    {
        var match = Names().Match(Compact(name));
        return match.Success ? Enum.GetValues<ColumnRole>().First(role => match.Groups[role.ToString()].Success) : null;
    }

    private static string Compact(string name) => Filler().Replace(name, "")
        .Replace('′', '\'').Replace('’', '\'').Replace('″', '"').Replace('”', '"').Replace("''", "\"", StringComparison.Ordinal);

    [GeneratedRegex(@"^([-−–]|neg(ative)?[ _.]?|minus[ _]?)\s*", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Minus();

    [GeneratedRegex(@"[\s_.()\[\]{}]")]
    private static partial Regex Filler();

    [GeneratedRegex("^(w|ω|omega|angular.*)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Angular();

    [GeneratedRegex("""
        ^(?<name>.*?) \s* [(\[] \s* (?<unit>[^()\[\]]+?) \s* [)\]]$
        | ^(?<name>.*?) (^|[\s_/,:]+) (in[\s_])?
          (?<unit>(?i:[kmgµμu]?(hz|ohms?|\u03A9|\u2126)([\s.*·]?cm.{0,2})?|rad([/_]|_per_)s(ec)?|rad(ians)?|deg(rees)?|°))$
        | ^(?<name>.*[a-z]) (?<unit>[KM]?(Hz|Ohms?)|Deg|Rad)$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant)]
    private static partial Regex NameAndUnit();

    [GeneratedRegex("""
        ^(trace)?(
          (?<Frequency> f | freqs? | fr[eé][qc]uen(cy|cies|z|ce|cia|za|tie) | w | ω | omega | angularfreq(uency)? )
        | (?<Real> z'a? | zr | zprime | rs? | resistance | (z|impedance)?(re|real)(part|teil)?(of)?(z|impedance)? )
        | (?<Imaginary> z"b? | zi | zdoubleprime | x[sc]? | reactance
            | (z|impedance)?(im|img|imag|imaginary|imaginär)(part|teil)?(of)?(z|impedance)? )
        | (?<Magnitude> z | (impedance)?\|z\| | impedance | betrag | (z|impedance)?(mod|modulus|mag|magnitude|abs)(z|\|z\|)? )
        | (?<Phase> [θφϕ] | (z|impedance)?(ph|phz|phase|phi|theta|arg|angle)(angle|shift|winkel)?z? )
        )$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Names();
}
