namespace BioZ.Analysis.Figures;

/// <summary>A colour by its role. The light and dark themes and the report each have their own shade of it.</summary>
public enum ThemeColour
{
    /// <summary>The first of eight colours that colour-blind readers can tell apart.</summary>
    Series1,

    /// <summary>The second of the eight.</summary>
    Series2,

    /// <summary>The third of the eight.</summary>
    Series3,

    /// <summary>The fourth of the eight.</summary>
    Series4,

    /// <summary>The fifth of the eight.</summary>
    Series5,

    /// <summary>The sixth of the eight.</summary>
    Series6,

    /// <summary>The seventh of the eight.</summary>
    Series7,

    /// <summary>The last of the eight, a grey.</summary>
    Series8,

    /// <summary>For the one series that matters.</summary>
    Accent,

    /// <summary>For a model, or a signal that is only there for comparison.</summary>
    Muted,

    /// <summary>For guides, baselines and gaps.</summary>
    Faint,

    /// <summary>Amber, for flagged stretches.</summary>
    Flagged,

    /// <summary>Red, for the current limit and nothing else.</summary>
    Danger,
}

/// <summary>Picks colours for series that are numbered, such as tones and sites.</summary>
public static class ThemeColours
{
    private const int Count = 8;

    /// <summary>The colour of the series with this index, counted from 0. After eight the colours repeat.</summary>
    public static ThemeColour Series(int index) => ThemeColour.Series1 + (index % Count);
}
