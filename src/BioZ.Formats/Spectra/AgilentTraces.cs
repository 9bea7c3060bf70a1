using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

/// <summary>An Agilent 4294A text file: trace A and trace B, one after the other, over the same frequencies.</summary>
internal static class AgilentTraces
{
    public static void Read(SpectrumImport import)
    {
        var table = import.Table;
        var guard = new CutRowGuard(import);
        var traceA = new List<(double Hertz, double Value)>();
        var sweep = import.StartSweep("");
        var (parameter, traces, paired, isComplex) = ("", 0, 0, false);
        PointScale? scale = null;
        while (table.Read())
        {
            if (scale is null || !table.TryNumber(0, out var hertz))
            {
                var text = SpectrumFormat.TextOf(table);
                parameter = SpectrumFormat.Match(text, "^MEASURE PARAMETER: *(.*)") is { Success: true } named
                    ? named.Groups[1].Value
                    : parameter;
                if (SpectrumFormat.Match(text, "^Frequency Data (Trace )?Real") is { Success: true } heading && traces++ == 0)
                {
                    isComplex = !heading.Groups[1].Success;
                    scale = isComplex ? ComplexScale(import) : DisplayedScale(import, parameter);
                }
            }
            else if (!guard.IsWhole(isComplex ? 2 : 1))
            {
                break;
            }
            else if (traces == 1 && isComplex)
            {
                import.Add(sweep, scale, hertz, table.Number(1), table.Number(2));
            }
            else if (traces == 1)
            {
                traceA.Add((hertz, table.Number(1)));
            }
            else if (traces == 2 && !isComplex)
            {
                var (hertzA, valueA) = traceA.ElementAtOrDefault(paired++);
                import.Add(sweep, scale, hertz, valueA, hertz == hertzA
                    ? table.Number(1)
                    : throw table.Problem("trace B's frequency differs from trace A's; save both traces of one sweep again."));
            }
        }

        if (paired < traceA.Count)
        {
            import.Warn($"Trace B ends after {paired} of trace A's {traceA.Count} points: the file may be cut off.");
        }
    }

    private static PointScale ComplexScale(SpectrumImport import) => import.Options.Admittance is null
        ? throw import.Table.Problem("the file does not say whether its complex values are impedance or admittance; state which.")
        : PointScale.Fixed(import, ColumnChoice.Cartesian, ["Frequency", "Data Real", "Data Imag"]);

    private static PointScale DisplayedScale(SpectrumImport import, string parameter)
    {
        if (SpectrumFormat.Match(parameter, @"^(IMPEDANCE|ADMITTANCE) MAG PHASE (\((DEG|RAD)\))") is { Success: true } polar)
        {
            var admittance = parameter.StartsWith("ADM", StringComparison.OrdinalIgnoreCase);
            return PointScale.Fixed(
                import, ColumnChoice.Polar, ["Frequency", "Trace A", $"Trace B {polar.Groups[2].Value}"], admittance);
        }

        return SpectrumFormat.Match(parameter, @"\bR[- ]X\b|^IMPEDANCE REAL IMAG").Success
            ? PointScale.Fixed(import, ColumnChoice.Cartesian, ["Frequency", "Trace A", "Trace B"])
            : throw import.Table.Problem(
                $"traces of '{TableReader.Excerpt(parameter)}' cannot be read; save the measurement as impedance "
                    + "magnitude and phase.");
    }
}
