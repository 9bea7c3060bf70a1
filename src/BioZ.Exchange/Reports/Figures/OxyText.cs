using System.Text;

namespace BioZ.Exchange.Reports.Figures;

/// <summary>Keeps text plain through OxyPlot, which reads <c>^{</c> and <c>_{</c> as markup and has no escape.</summary>
internal static class OxyText
{
    private const string GuardedBrace = "\u2060{";

    /// <summary>It also takes out line breaks and all that XML cannot hold.</summary>
    public static string Guarded(string text) => string.Concat(text.EnumerateRunes()
        .Select(letter => Rune.IsControl(letter) || letter.Value is 0xFFFE or 0xFFFF ? new Rune(' ') : letter))
        .Replace("{", GuardedBrace, StringComparison.Ordinal);

    public static string Plain(string guarded) => guarded.Replace(GuardedBrace, "{", StringComparison.Ordinal);
}
