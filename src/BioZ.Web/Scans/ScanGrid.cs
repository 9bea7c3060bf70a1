namespace BioZ.Web.Scans;

/// <summary>Lays a scan's cells out by drive pair and sense pair.</summary>
/// <param name="Rows">Each with the step in every column; null where the scan has no such pattern.</param>
internal sealed record ScanGrid(IReadOnlyList<string> Columns, IReadOnlyList<(string Name, int?[] Steps)> Rows)
{
    // Patterns that share few pairs would make a vast, almost empty table.
    private const int MostPlaces = 4096;

    public static ScanGrid Of(IReadOnlyList<ScanCell> cells)
    {
        var steps = cells.Select((cell, step) => (
            Drive: (cell.Pattern.SourcePlus, cell.Pattern.SourceMinus),
            Sense: (cell.Pattern.SensePlus, cell.Pattern.SenseMinus), Step: step)).ToList();
        var senses = steps.Select(each => each.Sense).Distinct().Order().ToList();
        var drives = steps.GroupBy(each => each.Drive).OrderBy(drive => drive.Key).ToList();
        return senses.Count * drives.Count > MostPlaces
            ? new(["Value"], [.. steps.Select(each => ($"{Name(each.Drive)} \\ {Name(each.Sense)}", new int?[] { each.Step }))])
            : new(senses.ConvertAll(Name), drives.ConvertAll(drive => (Name(drive.Key), senses
                .Select(sense => drive.Where(each => each.Sense == sense).Select(each => (int?)each.Step).LastOrDefault())
                .ToArray())));
    }

    private static string Name((int Plus, int Minus) pair) => $"{pair.Plus}–{pair.Minus}";
}
