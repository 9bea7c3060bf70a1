using System.Text.RegularExpressions;

namespace BioZ.Formats.Signals;

/// <summary>A column's heading, taken apart: <c>ECG (mV)</c> is the signal ECG in mV.</summary>
internal readonly partial record struct ColumnTitle(string Name, string Unit)
{
    public static ColumnTitle Parse(string title)
    {
        var text = title.Trim().Trim('\'').Trim();
        return Bracketed().Match(text) is { Success: true } match
            ? new ColumnTitle(match.Groups["name"].Value.Trim(), match.Groups["unit"].Value.Trim())
            : new ColumnTitle(text, "");
    }

    /// <summary>The length of the column's unit in seconds, if this is a time column.</summary>
    public double? SecondsPerUnit() => MatchTime() is { Success: true } match
        ? match.Groups["unit"].Value.ToLowerInvariant() switch
        {
            ['m', 'i', 'n', ..] => 60,
            ['m', 'i', 'c', ..] or ['u' or 'µ' or 'μ', ..] => 1e-6,
            ['m', 's', ..] or ['m', 'i', 'l', ..] => 1e-3,
            ['n', ..] => 1e-9,
            _ => 1,
        }
        : null;

    /// <summary>Whether the column only counts rows.</summary>
    public bool IsCounter() => Counter().IsMatch(Name);

    // A name such as time_ms already says all, whatever stands in a row of units.
    private Match MatchTime() => Time().Match(Name) is var named && (named.Groups["unit"].Success || Unit is "" or "-" or "UTC")
        ? named
        : Time().Match($"{Name} {Unit}");

    [GeneratedRegex(@"^(?<name>[^\[(]+)[\[(](?<unit>[^\])]*)[\])]$")]
    private static partial Regex Bracketed();

    [GeneratedRegex(
        @"^(((elapsed[ _]?)?(t|time|times|timestamp|time[ _]stamp|zeit|temps|tiempo)|elapsed)"
        + @"([ _/,]*(in )?(?<unit>[mnuµμ]?s(ecs?)?|(milli|micro|nano)?seconds?|min(utes)?|h*:?m+:s+[.a-z]*))?"
        + "|(?<unit>ms|secs?|(milli)?seconds))$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Time();

    [GeneratedRegex(
        @"^(#|n|no\.?|nr\.?|id|row|index|samples?([ _]?(#|no\.?|number|index))?|unnamed: 0)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Counter();
}
