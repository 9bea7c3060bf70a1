using System.Numerics;
using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

/// <summary>Collects one file's points and warnings, within the limits, for whichever reader its format has.</summary>
internal sealed class SpectrumImport(TableReader table, SpectrumFormat format, SpectrumReadOptions options)
{
    private const int MaxWarnings = 20;

    private readonly List<Sweep> _sweeps = [];
    private readonly List<string> _warnings = [];
    private SpectrumInterpretation? _interpretation;
    private int _unlistedWarnings;
    private int _points;

    public TableReader Table => table;

    public SpectrumFormat Format => format;

    public SpectrumReadOptions Options => options;

    public int PointCount => _points;

    /// <summary>The headings of the table being read, for the interpretation.</summary>
    public IReadOnlyList<string> Headings { get; set; } = [];

    public void Warn(string sentence)
    {
        if (_warnings.Count == MaxWarnings)
        {
            _unlistedWarnings++;
        }
        else if (!_warnings.Contains(sentence))
        {
            _warnings.Add(sentence);
        }
    }

    public void LeaveOutRow(string reason) => Warn(table.Problem($"left out, because {reason}.").Message);

    public void LeaveOutCutRow() => LeaveOutRow("the file is cut off in this row");

    public Sweep StartSweep(string label)
    {
        _sweeps.Add(_sweeps.Count < SpectrumFile.MaxSpectra
            ? new Sweep(TableReader.Excerpt(label, 200))
            : throw table.Problem($"there are more than {SpectrumFile.MaxSpectra} spectra; split the file."));
        return _sweeps[^1];
    }

    /// <summary>Adds a point, unless a value is missing or its frequency is zero, as in rows of direct current.</summary>
    public void Add(Sweep sweep, PointScale scale, double frequency, double first, double second)
    {
        var (hertz, ohms) = scale.Convert(frequency, first, second);
        if (hertz < 0 || (scale.IsPolar && first < 0))
        {
            throw table.Problem($"the {(hertz < 0 ? "frequency" : "magnitude")} is negative; check which column holds it.");
        }

        if (!double.IsFinite(hertz) || !Complex.IsFinite(ohms))
        {
            LeaveOutRow("a value is missing or infinite");
        }
        else if (hertz == 0)
        {
            Warn("Rows with a frequency of zero were left out.");
        }
        else
        {
            sweep.Add(++_points <= SpectrumFile.MaxPoints
                ? hertz
                : throw table.Problem($"there are more than {SpectrumFile.MaxPoints} points; split the file."), ohms);
            _interpretation ??= new SpectrumInterpretation(format.Name, table.Layout, scale.Readings, Headings, scale.Admittance);
        }
    }

    public SpectrumFile Finish()
    {
        if (_interpretation is null && _warnings.Count > 0)
        {
            throw new InvalidDataException(
                $"The file holds no usable point: check its rows and the choice of columns. {_warnings[0]}");
        }

        if (_interpretation is null)
        {
            throw new InvalidDataException(format == SpectrumFormat.Plain
                ? "The file holds no spectrum: it needs rows of frequency with real and imaginary part, or with "
                    + "magnitude and phase."
                : $"This {format.Name} file holds no impedance points: check that it is an impedance run that got "
                    + "past its start.");
        }

        var spectra = _sweeps.Where(sweep => sweep.Count > 0).Select(sweep => sweep.ToSpectrum()).ToList();
        if (spectra is [.., var before, var last] && last.Count < before.Count)
        {
            Warn($"The last spectrum has {last.Count} points and the one before it {before.Count}: the run may have "
                + "been cut short.");
        }

        if (format == SpectrumFormat.Plain && options.Negated is null
            && spectra.All(spectrum => spectrum.ImpedancesOhms.All(ohms => ohms.Imaginary > 0)))
        {
            Warn("Every imaginary part is positive, as for an inductor; if the load is capacitive, state that the "
                + "column is negated.");
        }

        if (table.Layout.OtherSheets.Count > 0 && options.Table.Sheet is null)
        {
            var others = TableReader.Excerpt(string.Join(", ", table.Layout.OtherSheets), 200);
            Warn($"Only one sheet was read; choose another to read it: {others}.");
        }

        if (_unlistedWarnings > 0)
        {
            _warnings.Add($"{_unlistedWarnings} more warnings are not listed.");
        }

        return new SpectrumFile(spectra, _interpretation, _warnings);
    }
}
