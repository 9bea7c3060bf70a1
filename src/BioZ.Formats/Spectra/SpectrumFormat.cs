using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

/// <summary>
/// What sets one instrument's files apart from a plain table. Patterns see a row as its cells joined by spaces.
/// </summary>
/// <param name="Signature">A pattern that a row near the top matches.</param>
internal sealed record SpectrumFormat(string Name, string Signature)
{
    private const int SignatureRows = 40;
    private const string Never = "(?!)";
    private const RegexOptions Matching = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.Multiline;

    private static readonly ConcurrentDictionary<string, Regex> Patterns = new();

    public static SpectrumFormat Plain { get; } = new("Plain table", "") { JoinsBlocks = true };

    private static readonly SpectrumFormat[] Instruments =
    [
        new("Gamry", "^EXPLAIN$") { EndsTable = first => !first.IsEmpty, Aborted = "^EXPERIMENTABORTED" },
        new("BioLogic EC-Lab", "^(EC|BT)-Lab ASCII FILE"),
        new("ZPlot", "^(ZPLOT2 ASCII|ZPlotW|Z60W)")
        {
            TableStart = (@"^End Comments|Freq ?\(Hz\).*Z'", [0, 4, 5]),
            DeclaredPoints = @"^Data Points:\s+([0-9]{1,9})$",
        },
        new("CH Instruments", @"^A\.C\. Impedance"),
        new("VersaStudio", "^Name=VersaStudio|^<Application>") { EndsTable = first => first is ['<', ..] },
        new("Sciospec", @"^frequency\[Hz\] Re\[Ohm\] Im\[Ohm\]") { JoinsBlocks = true, Label = "^Channel: *(.*)" },
        new("cellZscope", "^Spectrum: .* measured at") { Label = "^Well: *(.*)|^Spectrum: *(.*)" },
        new("Autolab NOVA", @"Frequency \(Hz\) Z' \(.{1,2}\) -Z'' \("),
        new("Parstat", @"Frequency \(Hz\) Zre \(ohms\) Zim \(ohms\)"),
        new("PowerSuite", "^Frequency Zre Zimg$"),
        new("Digilent WaveForms", "^#Digilent WaveForms"),
        new("AD5933 evaluation board", "^Frequency Impedance Phase Real Imaginary Magnitude") { PolarOnly = true },
        new("Eliko Quadra", "^Freq,? Hz [0-9].*k ") { Read = QuadraLog.Read },
        new("Agilent 4294A", "^4294A REV") { Read = AgilentTraces.Read },
        new("Zurich Instruments LabOne", "^chunk timestamp size fieldname") { Read = LabOneSweeps.Read },
    ];

    public Action<SpectrumImport> Read { get; private init; } = import => new ColumnTable(import).Read();

    /// <summary>The row after which numbers stand in fixed columns: frequency, real part, imaginary part.</summary>
    public (string Pattern, int[] Columns)? TableStart { get; private init; }

    /// <summary>Whether a row with this first cell ends the table, so that numbers after it belong to another.</summary>
    public Func<ReadOnlySpan<char>, bool> EndsTable { get; private init; } = _ => false;

    /// <summary>Rows that name the next spectrum; each group captures one part of the name.</summary>
    public string? Label { get; private init; }

    public string? Aborted { get; private init; }

    public string? DeclaredPoints { get; private init; }

    /// <summary>One spectrum may be several ranges of frequency, in any order.</summary>
    public bool JoinsBlocks { get; private init; }

    /// <summary>The real and imaginary columns are converter counts.</summary>
    public bool PolarOnly { get; private init; }

    public static SpectrumFormat Recognise(TableReader table)
    {
        var top = new List<string>();
        while (top.Count < SignatureRows && table.Read())
        {
            top.Add(TextOf(table));
        }

        table.Rewind();
        var text = string.Join('\n', top);
        return Instruments.FirstOrDefault(format => Match(text, format.Signature).Success) ?? Plain;
    }

    public static string TextOf(TableReader table) => TableReader.Excerpt(string.Join(' ', table.CopyCells()).Trim(), 500);

    public static Match Match(string text, string? pattern) =>
        Patterns.GetOrAdd(pattern ?? Never, each => new Regex(each, Matching)).Match(text);
}
