namespace BioZ.Emulator;

/// <summary>The two electrodes of a source or an input, counted from 1.</summary>
public readonly record struct ElectrodePair(int Plus, int Minus)
{
    internal const int PerSite = 4;

    /// <summary>A site's outer electrodes. Sites count from 0.</summary>
    internal static ElectrodePair DriveOf(int site) => new((PerSite * site) + 1, (PerSite * site) + 4);

    /// <summary>A site's inner electrodes.</summary>
    internal static ElectrodePair SenseOf(int site) => new((PerSite * site) + 2, (PerSite * site) + 3);

    /// <summary>1 for the plus electrode, -1 for the minus one, and otherwise 0.</summary>
    internal int SignOf(int? electrode) => electrode == Plus ? 1 : electrode == Minus ? -1 : 0;
}
