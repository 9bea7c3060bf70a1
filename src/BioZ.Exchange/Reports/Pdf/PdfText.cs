using System.Globalization;
using System.Text;
using PdfSharp.Drawing;
using PdfSharp.Fonts;

namespace BioZ.Exchange.Reports.Pdf;

internal readonly record struct TextStyle(double Size, int Rgb, bool IsBold = false)
{
    public double LineHeight => 1.35 * Size;
}

/// <summary>Measures, wraps and draws text in any script. A character that cannot be set truly becomes its code point.</summary>
internal sealed class PdfText(ReportFonts fonts) : IDisposable
{
    private readonly XGraphics _ruler = XGraphics.CreateMeasureContext(
        new XSize(1, 1), XGraphicsUnit.Point, XPageDirection.Downwards);
    private readonly Dictionary<(string File, double Size), XFont> _fonts = [];
    private readonly Dictionary<(Rune Letter, bool IsBold), Glyph> _glyphs = [];

    /// <summary>Whether any text has needed a code point in place of a character.</summary>
    public bool HasStandIns { get; private set; }

    public void Dispose() => _ruler.Dispose();

    public double Width(string line, TextStyle style) => Glyphs(line, style).Sum(glyph => glyph.Width) * style.Size;

    /// <summary>Breaks at spaces, or within a word that is wider than the line.</summary>
    public List<string> Wrap(string text, TextStyle style, double width)
    {
        List<string> lines = [];
        foreach (var paragraph in text.ReplaceLineEndings("\n").Split('\n'))
        {
            var (start, end, afterSpace, used) = (0, 0, 0, 0.0);
            foreach (var letter in paragraph.EnumerateRunes())
            {
                var advance = Find(letter, style.IsBold).Width * style.Size;
                if (used + advance > width + 1e-6 && end > start && letter.Value != ' ')
                {
                    var cut = afterSpace > start ? afterSpace : end;
                    lines.Add(paragraph[start..cut].TrimEnd());
                    (start, used) = (cut, Width(paragraph[cut..end], style));
                }

                (end, used) = (end + letter.Utf16SequenceLength, used + advance);
                afterSpace = letter.Value == ' ' ? end : afterSpace;
            }

            lines.Add(paragraph[start..]);
        }

        return lines;
    }

    /// <param name="anchor">How much of the line lies before <paramref name="x"/>, from 0 to 1.</param>
    public void Draw(XGraphics page, string line, TextStyle style, double x, double baseline, double anchor = 0)
    {
        x -= anchor * Width(line, style);
        var glyphs = Glyphs(line, style).ToList();
        while (glyphs.Count > 0)
        {
            var run = glyphs.TakeWhile(glyph => glyph.File == glyphs[0].File).ToList();
            page.DrawString(
                string.Concat(run.Select(glyph => glyph.Text)), Font(run[0].File, style.Size), PdfInk.Brush(style.Rgb), x,
                baseline);
            x += run.Sum(glyph => glyph.Width) * style.Size;
            glyphs.RemoveRange(0, run.Count);
        }
    }

    // PDFsharp neither joins nor reorders letters, so from Hebrew to Myanmar, and in Khmer, it would misspell words.
    private static bool NeedsShaping(Rune letter) => letter.Value
        is (>= 0x0590 and <= 0x109F) or (>= 0x1780 and <= 0x18AF) or (>= 0xFB1D and <= 0xFDFF) or (>= 0xFE70 and <= 0xFEFC);

    private IEnumerable<Glyph> Glyphs(string line, TextStyle style) =>
        line.EnumerateRunes().Select(letter => Find(letter, style.IsBold));

    private Glyph Find(Rune letter, bool isBold)
    {
        if (!_glyphs.TryGetValue((letter, isBold), out var glyph))
        {
            var files = fonts.Files.Select(pair => isBold ? pair.Bold : pair.Regular).ToList();
            var shown = Rune.IsControl(letter) || Rune.IsWhiteSpace(letter) ? new Rune(' ') : letter;
            var file = NeedsShaping(shown) || !shown.IsBmp || Rune.GetUnicodeCategory(shown) == UnicodeCategory.Format
                ? null
                : files.Find(each => GlyphHelper.GlyphIndexFromCodePoint(shown.Value, Font(each, 1)) != 0);
            var text = file is null ? $"[U+{shown.Value:X4}]" : shown.ToString();
            HasStandIns |= file is null;
            file ??= files[0];
            _glyphs[(letter, isBold)] = glyph = new Glyph(text, file, _ruler.MeasureString(text, Font(file, 1)).Width);
        }

        return glyph;
    }

    private XFont Font(string file, double size)
    {
        try
        {
            return _fonts.TryGetValue((file, size), out var font)
                ? font
                : _fonts[(file, size)] = new XFont(file, size, XFontStyleEx.Regular, XPdfFontOptions.UnicodeDefault);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // PDFsharp throws whatever its parser runs into.
            throw new IOException($"The font {file} cannot be read. Replace it, or export the report as .html.", failure);
        }
    }

    /// <param name="Width">At a size of 1.</param>
    private sealed record Glyph(string Text, string File, double Width);
}
