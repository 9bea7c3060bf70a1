namespace BioZ.Exchange.Reports.Figures;

/// <summary>A vector picture that both SVG and PDF can show. Lengths are in printer's points, from the top left.</summary>
/// <param name="Description">For those who cannot see it.</param>
internal sealed record Drawing(double Width, double Height, string Description, IReadOnlyList<Shape> Shapes)
{
    public const double FullWidth = 495;
    public const double FontSize = 7;
}

internal readonly record struct Point(double X, double Y);

/// <param name="Rgb">As 0xRRGGBB.</param>
internal abstract record Shape(int Rgb);

internal sealed record Stroke(Point[] Points, int Rgb, double Width = 0.9, bool IsDashed = false) : Shape(Rgb);

internal sealed record Area(Point[] Points, int Rgb, double Opacity) : Shape(Rgb);

internal sealed record Dot(Point Centre, int Rgb, double Radius) : Shape(Rgb);

/// <param name="At">On the baseline.</param>
/// <param name="Anchor">How much of the text lies before that point: 0, 0.5 or 1.</param>
internal sealed record Label(Point At, string Text, double Anchor = 0.5, bool ReadsUpward = false, int Rgb = Ink.Text)
    : Shape(Rgb);

/// <summary>The light theme's colours.</summary>
internal static class Ink
{
    public const int Text = 0x17222a;
    public const int Muted = 0x53626d;
    public const int Line = 0x85929c;
    public const int Grid = 0xe7ebee;
    public const int Accent = 0x0a6a8a;
    public const int Warning = 0x8a5700;
    public const int Amber = 0xf0b545;

    private static readonly int[] Tones = [0x0072b2, 0xc98500, 0x009e73, 0xc2659a, 0x3d9fd6, 0x8c5a2b, 0x8a8f1c, 0x4d5a64];

    public static int Tone(int index) => Tones[index % Tones.Length];
}
