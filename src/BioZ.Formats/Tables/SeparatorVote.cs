using System.Text.RegularExpressions;

namespace BioZ.Formats.Tables;

/// <summary>Picks the separator that turns the most lines into numbers. It is decided before the decimal mark.</summary>
internal static partial class SeparatorVote
{
    public static CellSeparator Decide(IReadOnlyList<string> lines)
    {
        // The first of equals wins.
        var best = Enum.GetValues<CellSeparator>().Where(separator => separator != CellSeparator.SpacedComma)
            .MaxBy(separator => Score(lines, separator));
        var numeric = lines.Where(line => OnlyNumbers().IsMatch(line)).ToList();
        if (best is CellSeparator.Comma or CellSeparator.Spaces && HasSpacedCommas(numeric))
        {
            return CellSeparator.SpacedComma;
        }

        return best == CellSeparator.Comma && IsOneColumnWithDecimalCommas(lines) ? CellSeparator.None : best;
    }

    private static double Score(IReadOnlyList<string> lines, CellSeparator separator)
    {
        var row = new Cells();
        var score = 0.0;
        foreach (var line in lines)
        {
            row.Split(line, separator, 0);
            var (filled, numbers) = (0, 0);
            for (var column = 0; column < row.Count; column++)
            {
                filled += NumberText.IsMissing(row[column]) ? 0 : 1;
                numbers += row.HoldsNumber(column) ? 1 : 0;
            }

            // Where nothing is a number, the separator that splits the lines at all gives the clearest error.
            score += row.Count > 1 ? 1e-6 : 0;
            if (numbers > 0 && (row.Count > 1 || separator == CellSeparator.None))
            {
                score += numbers * Math.Pow((double)numbers / filled, 2);
            }
        }

        // Spaces also split what tabs do, and find numbers in titles besides, so they must win clearly.
        return separator is CellSeparator.Spaces or CellSeparator.None ? 0.6 * score : score;
    }

    private static bool HasSpacedCommas(List<string> numeric) =>
        numeric.Count(line => line.TrimEnd().Contains(", ", StringComparison.Ordinal) && !line.Contains('.'))
            > 0.8 * numeric.Count
        && numeric.Count(CommaBetweenDigits().IsMatch) > 0.5 * numeric.Count;

    /// <summary>Under a single heading, <c>0,25</c> is one number, unless the part before the comma counts the rows.</summary>
    private static bool IsOneColumnWithDecimalCommas(IReadOnlyList<string> lines)
    {
        var heading = lines.TakeWhile(line => !NumberText.IsNumber(line)).LastOrDefault();
        var rows = lines.SkipWhile(line => !NumberText.IsNumber(line)).ToList();
        return heading?.Contains(',') == false
            && rows.Count > 0
            && rows.All(line => NumberText.TryParse(line, DecimalMark.Comma, out _) || NumberText.IsMissing(line))
            && (rows.SkipLast(1).Any(line => !line.Contains(','))
                || rows.DistinctBy(line => line.Split(',')[0]).Count() < rows.Count);
    }

    [GeneratedRegex(@"^[-+0-9eE., ]+$")]
    private static partial Regex OnlyNumbers();

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex CommaBetweenDigits();
}
