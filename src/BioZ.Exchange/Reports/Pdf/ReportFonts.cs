using PdfSharp.Fonts;

namespace BioZ.Exchange.Reports.Pdf;

/// <summary>The machine's TrueType files that a PDF is set in. For each character the first that has it is used.</summary>
internal sealed record ReportFonts(IReadOnlyList<(string Regular, string Bold)> Files)
{
    public const string Variable = "BIOZ_REPORT_FONT";

    private static readonly (string Regular, string Bold)[] ForText =
    [
        ("LiberationSans-Regular.ttf", "LiberationSans-Bold.ttf"), ("Arial.ttf", "Arial Bold.ttf"), ("Arial.ttf", "arialbd.ttf"),
        ("NotoSans-Regular.ttf", "NotoSans-Bold.ttf"), ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"),
        ("FreeSans.ttf", "FreeSansBold.ttf"),
    ];

    private static readonly string[] ForOtherScripts =
        ["Arial Unicode.ttf", "DroidSansFallbackFull.ttf", "simhei.ttf", "malgun.ttf", "seguisym.ttf"];

    private static string[] SystemFolders =>
    [
        "/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts",
        Environment.GetFolderPath(Environment.SpecialFolder.Fonts),
        Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData), "fonts"),
    ];

    public static ReportFonts Find() => Find(SystemFolders, Environment.GetEnvironmentVariable(Variable));

    /// <param name="named">A further file, for scripts that the usual fonts lack or a machine that has none.</param>
    /// <exception cref="IOException">There is no font.</exception>
    public static ReportFonts Find(IEnumerable<string> folders, string? named)
    {
        var everywhere = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 5,
            MatchCasing = MatchCasing.CaseInsensitive,
        };
        var installed = folders.Where(Directory.Exists).SelectMany(
            folder => Directory.EnumerateFiles(folder, "*.ttf", everywhere))
            .ToLookup(path => Path.GetFileName(path), StringComparer.OrdinalIgnoreCase);
        var files = ForText.SelectMany(names => installed[names.Regular].Zip(installed[names.Bold]).Take(1)).ToList();
        if (!string.IsNullOrEmpty(named))
        {
            files.Add(
                File.Exists(named) ? (named, named) : throw new IOException($"{Variable} names no file. Set it to a .ttf font."));
        }

        return files.Count > 0
            ? new ReportFonts(
                [.. files, .. ForOtherScripts.SelectMany(name => installed[name].Take(1)).Select(path => (path, path))])
            : throw new IOException(
                $"No font for the PDF was found. Install Liberation Sans (fonts-liberation) or DejaVu Sans, set {Variable} "
                + "to a .ttf file, or export the report as .html.");
    }

    /// <summary>Lets PDFsharp take a file's path for a family's name.</summary>
    internal sealed class Resolver : IFontResolver
    {
        public FontResolverInfo ResolveTypeface(string familyName, bool bold, bool italic) => new(familyName);

        public byte[] GetFont(string faceName) => File.ReadAllBytes(faceName);
    }
}
