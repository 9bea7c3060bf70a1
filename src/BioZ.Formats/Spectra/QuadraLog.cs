using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

/// <summary>An Eliko Quadra multiplexer log: each row is a channel, then all real parts, then all imaginary parts.</summary>
internal static class QuadraLog
{
    public static void Read(SpectrumImport import)
    {
        var table = import.Table;
        var scale = PointScale.Fixed(import, ColumnChoice.Cartesian, ["Freq, Hz", "Re, ohm", "Im, ohm"]);
        var guard = new CutRowGuard(import);
        double[] hertz = [];
        var run = "";
        while (table.Read())
        {
            if (table[0].StartsWith("Freq", StringComparison.OrdinalIgnoreCase))
            {
                hertz = Frequencies(table);
            }
            else if (table[1].Equals("run", StringComparison.OrdinalIgnoreCase))
            {
                run = $"run {table[2]}, ";
            }
            else if (hertz.Length > 0 && table.TryNumber(0, out var channel) && guard.IsWhole(2 * hertz.Length))
            {
                var sweep = import.StartSweep(FormattableString.Invariant($"{run}channel {channel}"));
                for (var tone = 0; tone < hertz.Length; tone++)
                {
                    import.Add(sweep, scale, hertz[tone], table.Number(1 + tone), table.Number(1 + hertz.Length + tone));
                }
            }
            else if (hertz.Length > 0 && !table.RowMayBeCut && table.TryNumber(2 * hertz.Length, out _))
            {
                import.LeaveOutRow("its channel is not a number");
            }
        }
    }

    private static double[] Frequencies(TableReader table)
    {
        var listed = table.CopyCells()[1..].Select((cell, i) => NumberText.TryParse(
            cell.Replace("k", "e3", StringComparison.OrdinalIgnoreCase).Replace(',', '.'), DecimalMark.Point, out var hertz)
            ? hertz
            : throw table.NotANumber(i + 1)).ToArray();
        var half = listed[..(listed.Length / 2)];
        return half.SequenceEqual(listed.AsSpan(half.Length))
            ? half
            : throw table.Problem(
                "the frequencies should be listed twice, for the real and the imaginary parts; export the log again.");
    }
}
