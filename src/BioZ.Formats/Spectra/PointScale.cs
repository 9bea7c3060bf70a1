using System.Numerics;
using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

/// <summary>Turns a file's three numbers into hertz and ohms, by its headings and the user's corrections.</summary>
internal sealed class PointScale
{
    private readonly double[] _factors = new double[3];

    /// <param name="columns">From 0; null where the quantities are not columns.</param>
    public PointScale(
        SpectrumImport import, ColumnRole[] roles, Heading[] headings, int[]? columns = null, bool admittance = false)
    {
        var options = import.Options;
        Admittance = options.Admittance ?? admittance;
        var readings = new ColumnReading[3];
        foreach (var (i, role) in roles.Index())
        {
            var stated = role switch
            {
                ColumnRole.Frequency => options.FrequencyUnit,
                ColumnRole.Phase => options.PhaseUnit,
                _ => options.ImpedanceUnit,
            };
            var inSiemens = Admittance && role is not (ColumnRole.Frequency or ColumnRole.Phase);
            var unit = inSiemens ? Siemens(import, headings[i]) : UnitOf(import, role, headings[i], stated);
            var negated = i == 2 ? options.Negated ?? headings[i].Negated : headings[i].Negated;
            _factors[i] = negated ? -unit.Scale : unit.Scale;
            readings[i] = new ColumnReading(role, columns?[i] + 1, headings[i].Text, unit.Name, negated);
        }

        Readings = readings;
    }

    public IReadOnlyList<ColumnReading> Readings { get; }

    public bool Admittance { get; }

    public bool IsPolar => Readings[2].Role == ColumnRole.Phase;

    /// <summary>For a format that fixes its quantities, in hertz and ohms unless a heading says otherwise.</summary>
    public static PointScale Fixed(SpectrumImport import, ColumnRole[] roles, string[] headings, bool admittance = false) =>
        import.Options.Columns.Count == 0
            ? new(import, roles, [.. headings.Select(Heading.Parse)], admittance: admittance)
            : throw new FormatException($"The columns of {import.Format.Name} files are fixed: leave out the choice of columns.");

    public (double Hertz, Complex Ohms) Convert(double frequency, double first, double second)
    {
        (first, second) = (first * _factors[1], second * _factors[2]);
        var value = IsPolar ? Complex.FromPolarCoordinates(first, second) : new Complex(first, second);
        return (frequency * _factors[0], Admittance ? 1 / value : value);
    }

    private static ColumnUnit Siemens(SpectrumImport import, Heading heading) => heading.Unit switch
    {
        null or "S" or "s" => new ColumnUnit("S", 1),
        "mS" => new ColumnUnit("mS", 1e-3),
        "uS" or "µS" or "μS" => new ColumnUnit("µS", 1e-6),
        _ => throw import.Table.Problem(
            $"'{TableReader.Excerpt(heading.Text)}' is not in siemens; choose the admittance's columns."),
    };

    private static ColumnUnit UnitOf(SpectrumImport import, ColumnRole role, Heading heading, string? stated)
    {
        var usual = ColumnUnit.DefaultFor(role);
        if (stated is not null)
        {
            return ColumnUnit.Parse(stated, role)
                ?? throw new FormatException(
                    $"'{TableReader.Excerpt(stated)}' is not a unit for that column: write it like {usual.Name}.");
        }

        if (heading.Unit is null && role == ColumnRole.Phase && import.Format == SpectrumFormat.Plain)
        {
            import.Warn("The phase has no unit and was read as degrees; state the phase unit if it is radians.");
        }

        var unit = heading.Unit is null ? usual : ColumnUnit.Parse(heading.Unit, role) ?? throw import.Table.Problem(
            $"the unit '{TableReader.Excerpt(heading.Unit)}' of '{TableReader.Excerpt(heading.Text)}' is unknown or ambiguous; "
            + $"state that column's unit, such as {usual.Name}.");
        if (unit.Name.EndsWith('²'))
        {
            import.Warn("The impedance is multiplied by an area, so values shown in ohms are in ohm cm².");
        }

        return unit;
    }
}
