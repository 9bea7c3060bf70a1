namespace BioZ.Instruments.Modules.Samples;

/// <summary>Compares settings counters, which wrap at 32 bits.</summary>
internal static class SettingsCounter
{
    public static bool IsAtLeast(this uint counter, uint other) => unchecked((int)(counter - other)) >= 0;
}
