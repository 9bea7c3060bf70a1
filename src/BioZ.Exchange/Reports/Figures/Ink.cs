using BioZ.Analysis.Figures;

namespace BioZ.Exchange.Reports.Figures;

/// <summary>The light theme's colours, as 0xRRGGBB.</summary>
internal static class Ink
{
    public const int Text = 0x17222a;
    public const int Muted = 0x53626d;
    public const int Line = 0x85929c;
    public const int Grid = 0xe7ebee;
    public const int Accent = 0x0a6a8a;
    public const int Warning = 0x8a5700;
    public const int Amber = 0xf0b545;

    private static readonly int[] Series = [0x0072b2, 0xc98500, 0x009e73, 0xc2659a, 0x3d9fd6, 0x8c5a2b, 0x8a8f1c, 0x4d5a64];

    public static int Of(ThemeColour colour) => colour switch
    {
        ThemeColour.Accent => Accent,
        ThemeColour.Muted => Muted,
        ThemeColour.Faint => Line,
        ThemeColour.Flagged => Amber,
        ThemeColour.Danger => 0xc4161c,
        _ => Series[colour - ThemeColour.Series1],
    };
}
