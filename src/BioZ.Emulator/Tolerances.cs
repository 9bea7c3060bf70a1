namespace BioZ.Emulator;

/// <summary>How much one part, or one patch of tissue, differs from the next.</summary>
internal static class Tolerances
{
    public static double Within(this Random random, double limit) => ((2 * random.NextDouble()) - 1) * limit;

    public static double Around(this Random random, double nominal, double share) => nominal * (1 + random.Within(share));

    /// <summary>Scrambles two numbers into one, the same in every process. This is SplitMix64's finaliser.</summary>
    public static int Mix(long first, long second)
    {
        var bits = ((ulong)first * 0x9E3779B97F4A7C15) + (ulong)second;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return (int)((bits ^ (bits >> 31)) >> 33);
    }
}
