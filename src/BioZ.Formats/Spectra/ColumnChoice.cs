using System.Globalization;
using System.Text.RegularExpressions;
using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

/// <summary>The three columns that hold a spectrum, as the user, the headings or the format place them.</summary>
internal sealed partial record ColumnChoice(Heading[] Headings, ColumnRole[] Roles, int[] Columns)
{
    public static ColumnRole[] Cartesian { get; } = [ColumnRole.Frequency, ColumnRole.Real, ColumnRole.Imaginary];

    public static ColumnRole[] Polar { get; } = [ColumnRole.Frequency, ColumnRole.Magnitude, ColumnRole.Phase];

    /// <summary>Columns whose value tells one spectrum from another.</summary>
    public int[] KeyColumns { get; } =
        [.. Headings.Index().Where(each => Key().IsMatch(each.Item.Text)).Select(each => each.Index)];

    /// <summary>Null unless all three columns are found.</summary>
    /// <param name="fallback">The columns to take where neither the user nor a heading names one.</param>
    public static ColumnChoice? Find(SpectrumImport import, IReadOnlyList<string> cells, int[]? fallback = null)
    {
        var headings = (import.Table.Layout.Separator == CellSeparator.Spaces ? RejoinWords(cells) : cells).Select(Heading.Parse)
            .ToArray();
        var chosen = import.Options.Columns;
        var polar = chosen.ContainsKey(ColumnRole.Magnitude) || chosen.ContainsKey(ColumnRole.Phase);
        var cartesian = chosen.ContainsKey(ColumnRole.Real) || chosen.ContainsKey(ColumnRole.Imaginary);
        if (polar && cartesian)
        {
            throw new FormatException("Choose either real and imaginary columns or magnitude and phase columns, not both.");
        }

        ColumnRole[][] forms = cartesian ? [Cartesian] : polar || import.Format.PolarOnly ? [Polar] : [Cartesian, Polar];
        return forms
            .Select(roles => new ColumnChoice(headings, roles, [.. roles.Select((role, i) =>
                chosen.TryGetValue(role, out var name) ? Named(headings, name) : fallback?[i] ?? ByRole(headings, role))]))
            .Where(choice => choice.Columns.All(column => column >= 0) && choice.Columns.Distinct().Count() == 3)
            .MinBy(choice => choice.Columns.Skip(1).All(column => choice.HeadingOf(column).IsVague));
    }

    public Heading HeadingOf(int column) => Headings.ElementAtOrDefault(column) ?? Heading.Parse("");

    /// <summary>Takes units from a row of their own under the headings; null if the row is not one.</summary>
    public ColumnChoice? WithUnits(string[] cells)
    {
        string? UnitAt(int column) => cells.ElementAtOrDefault(column) is { } cell && !NumberText.IsMissing(cell) ? cell : null;
        return Columns.Zip(Roles).Any(each => UnitAt(each.First) is { } unit && ColumnUnit.Fits(unit, each.Second))
            ? this with { Headings = [.. Headings.Select((heading, i) => heading with { Unit = UnitAt(i) ?? heading.Unit })] }
            : null;
    }

    private static int Named(Heading[] headings, string name) =>
        int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number - 1
            : Array.FindIndex(headings, heading => heading.Text.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    private static int ByRole(Heading[] headings, ColumnRole role) => headings.Index()
        .Where(each => each.Item.Role == role).OrderBy(each => each.Item.IsVague).Select(each => each.Index).FirstOrDefault(-1);

    /// <summary>Between spaces, a comment mark is no heading, and a unit in brackets belongs to the word before it.</summary>
    private static List<string> RejoinWords(IReadOnlyList<string> words)
    {
        var headings = new List<string>();
        foreach (var word in words.SkipWhile(word => word is "#" or "%"))
        {
            if (headings.Count > 0 && word is ['(' or '[', ..])
            {
                headings[^1] += " " + word;
            }
            else
            {
                headings.Add(word);
            }
        }

        return headings;
    }

    [GeneratedRegex("^(cycle number|sweep|spectrum|module|channel|well)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Key();
}
