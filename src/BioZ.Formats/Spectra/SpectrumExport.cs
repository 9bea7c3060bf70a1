using System.Globalization;
using System.Text;
using BioZ.Impedance.Spectra;

namespace BioZ.Formats.Spectra;

public enum SpectrumExportFormat
{
    /// <summary>
    /// Hertz, real and imaginary ohms with no headings, as impedance.py's <c>readCSV</c> expects. Ends in <c>.csv</c>.
    /// </summary>
    ImpedancePy,

    /// <summary>The <c>ZPLOT2 ASCII</c> layout. Ends in <c>.z</c>.</summary>
    ZView,
}

/// <summary>Writes a spectrum for other programs, with every digit kept.</summary>
public static class SpectrumExport
{
    /// <exception cref="FormatException">The name has neither ending.</exception>
    public static SpectrumExportFormat FormatOf(string fileName) => Path.GetExtension(fileName).ToLowerInvariant() switch
    {
        ".csv" => SpectrumExportFormat.ImpedancePy,
        ".z" => SpectrumExportFormat.ZView,
        _ => throw new FormatException($"The ending of '{fileName}' names no format: use .csv for impedance.py or .z for ZView."),
    };

    public static byte[] ToBytes(Spectrum spectrum, SpectrumExportFormat format)
    {
        var text = new StringBuilder();
        if (format == SpectrumExportFormat.ZView)
        {
            text.AppendJoin(
                "\r\n",
                "ZPLOT2 ASCII",
                "  Measured Data, BioZ",
                FormattableString.Invariant($"  Data Points:                {spectrum.Count}"),
                "  Freq(Hz)\tAmpl\tBias\tTime(Sec)\tZ'(a)\tZ''(b)\tGD\tErr\tRange",
                "End Comments\r\n");
        }

        foreach (var (hertz, ohms) in spectrum.FrequenciesHz.Zip(spectrum.ImpedancesOhms))
        {
            _ = format == SpectrumExportFormat.ZView
                ? text.Append(
                    CultureInfo.InvariantCulture, $"{hertz:E16}\t0\t0\t0\t{ohms.Real:E16}\t{ohms.Imaginary:E16}\t0\t0\t0\r\n")
                : text.Append(CultureInfo.InvariantCulture, $"{hertz:R},{ohms.Real:R},{ohms.Imaginary:R}\n");
        }

        return Encoding.ASCII.GetBytes(text.ToString());
    }
}
