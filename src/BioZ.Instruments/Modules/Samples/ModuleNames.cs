namespace BioZ.Instruments.Modules.Samples;

/// <summary>Names several modules in a sentence.</summary>
internal static class ModuleNames
{
    private const int MaxNamed = 4;

    public static string Listed(IReadOnlyList<string> modules) => modules.Count switch
    {
        1 => modules[0],
        <= MaxNamed => $"{string.Join(", ", modules.SkipLast(1))} and {modules[^1]}",
        _ => FormattableString.Invariant(
            $"{string.Join(", ", modules.Take(MaxNamed - 1))} and {modules.Count - MaxNamed + 1} other modules"),
    };
}
