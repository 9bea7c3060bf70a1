using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

/// <summary>A Zurich Instruments LabOne export: each row is one field along a sweep, and each chunk is a sweep.</summary>
internal static class LabOneSweeps
{
    private const int FieldColumn = 3;
    private static readonly string[] Fields = ["frequency", "realz", "imagz"];

    public static void Read(SpectrumImport import)
    {
        var table = import.Table;
        var scale = PointScale.Fixed(import, ColumnChoice.Cartesian, Fields);
        var rows = new double[]?[Fields.Length];
        var chunk = "";
        while (table.Read())
        {
            var field = Array.IndexOf(Fields, table[FieldColumn].ToString());
            if (field < 0)
            {
                continue;
            }

            if (!table[0].SequenceEqual(chunk))
            {
                WarnIfPartial(import, rows, chunk);
                Array.Clear(rows);
                chunk = table[0].ToString();
            }

            rows[field] = [.. Enumerable.Range(FieldColumn + 1, table.CellCount - FieldColumn - 1).Select(table.Number)];
            if (rows is [{ } hertz, { } real, { } imaginary] && hertz.Length == real.Length && real.Length == imaginary.Length)
            {
                var sweep = import.StartSweep($"chunk {chunk}");
                for (var i = 0; i < hertz.Length; i++)
                {
                    import.Add(sweep, scale, hertz[i], real[i], imaginary[i]);
                }

                Array.Clear(rows);
            }
        }

        WarnIfPartial(import, rows, chunk);
    }

    private static void WarnIfPartial(SpectrumImport import, double[]?[] rows, string chunk)
    {
        if (rows.Any(row => row is not null))
        {
            import.Warn($"Chunk {TableReader.Excerpt(chunk)} was left out, because it lacks whole rows of frequency, "
                + "realz and imagz.");
        }
    }
}
