using System.Globalization;
using System.IO.Compression;
using System.Xml.Linq;

namespace BioZ.Formats.Tests.Tables;

/// <summary>Writes the smallest xlsx file that holds the given sheets.</summary>
internal static class Workbook
{
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private static readonly XNamespace Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static readonly XNamespace Package = "http://schemas.openxmlformats.org/package/2006/relationships";

    /// <param name="sheets">
    /// Rows are lines, and cells are separated by semicolons. What reads as a number is stored as one.
    /// </param>
    public static byte[] Of(params (string Name, string Rows)[] sheets)
    {
        var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            void Add(string path, XElement content)
            {
                using var entry = zip.CreateEntry(path).Open();
                content.Save(entry);
            }

            Add("xl/workbook.xml", new(Main + "workbook", new XElement(Main + "sheets", sheets.Select((sheet, i) => new XElement(
                Main + "sheet", new XAttribute("name", sheet.Name), new XAttribute("sheetId", i + 1),
                new XAttribute(Office + "id", $"r{i}"))))));
            Add("xl/_rels/workbook.xml.rels", new(Package + "Relationships", sheets.Select((_, i) => new XElement(
                Package + "Relationship", new XAttribute("Id", $"r{i}"),
                new XAttribute("Target", $"worksheets/sheet{i + 1}.xml")))));
            foreach (var (i, sheet) in sheets.Index())
            {
                Add($"xl/worksheets/sheet{i + 1}.xml",
                    new(Main + "worksheet", new XElement(Main + "sheetData", sheet.Rows.Split('\n').Select(Row))));
            }
        }

        return file.ToArray();
    }

    private static XElement Row(string row, int index) =>
        new(Main + "row", new XAttribute("r", index + 1), row.Split(';').Select((cell, column) =>
        new XElement(
            Main + "c",
            new XAttribute("r", $"{(char)('A' + column)}{index + 1}"),
            double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _) ? null : new XAttribute("t", "str"),
            new XElement(Main + "v", cell))));
}
