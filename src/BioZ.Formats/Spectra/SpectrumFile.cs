using System.Numerics;
using BioZ.Formats.Tables;
using BioZ.Impedance.Spectra;

namespace BioZ.Formats.Spectra;

/// <summary>The spectra in a file, in the file's order.</summary>
public sealed record SpectrumFile(IReadOnlyList<Spectrum> Spectra, IReadOnlyList<string> Warnings)
{
    /// <summary>Reads a table of frequency, real part and imaginary part.</summary>
    public static SpectrumFile Read(string path)
    {
        using var table = TableReader.Open(path);
        table.ReadHead();
        var (hertz, ohms) = (new List<double>(), new List<Complex>());
        while (table.Read())
        {
            hertz.Add(table.Number(0));
            ohms.Add(new Complex(table.Number(1), table.Number(2)));
            if (!(hertz[^1] > 0) || !Complex.IsFinite(ohms[^1]))
            {
                throw table.Problem("a positive frequency and two parts of an impedance are needed; correct or remove that row.");
            }
        }

        return hertz.Count > 0
            ? new SpectrumFile([new Spectrum(hertz, ohms)], [])
            : throw new InvalidDataException("The file holds no spectrum: it needs columns of frequency, real and imaginary part.");
    }
}
