namespace BioZ.Analysis.Figures;

/// <summary>Values on an even grid, shown as colours from dark blue up to yellow.</summary>
/// <param name="Columns">From left to right, each from the bottom up and all of one length. There must be at least one.</param>
/// <param name="X">The outer edges of the first and the last column.</param>
/// <param name="Y">The outer edges of the lowest and the highest row.</param>
/// <param name="Levels">The values that are darkest and brightest. Those beyond them look the same.</param>
public sealed record HeatMap(
    IReadOnlyList<float[]> Columns, (double From, double To) X, (double From, double To) Y, (double Least, double Most) Levels)
{
    /// <summary>The colours as 0xRRGGBB, evenly spaced from the least level up. They grow lighter, and none is red.</summary>
    internal static IReadOnlyList<int> Colours { get; } = [0x0c1026, 0x264280, 0x1e8c91, 0x78c864, 0xfcf082];
}
