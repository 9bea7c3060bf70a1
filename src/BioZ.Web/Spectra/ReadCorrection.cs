using BioZ.Formats.Spectra;
using BioZ.Formats.Tables;
using BioZ.Impedance;

namespace BioZ.Web.Spectra;

/// <summary>One way to correct how a file is read. Commands, the route and the page know it by the same name.</summary>
/// <param name="Choices">Empty where the file decides what there is to choose from.</param>
/// <param name="Found">What a reading made of it, as one of the choices where it can be.</param>
internal sealed record ReadCorrection(
    string Name, string Label, string Description, IReadOnlyList<string> Choices,
    Func<SpectrumReadOptions, string, SpectrumReadOptions> Apply, Func<SpectrumInterpretation, string?> Found)
{
    public static IReadOnlyList<ReadCorrection> All { get; } =
    [
        .. Enum.GetValues<ColumnRole>().Select(OfColumn),
        new("frequency-unit", "Frequency unit", "The unit of frequency in the file.", SpectrumReadOptions.FrequencyUnits,
            (options, unit) => options with { FrequencyUnit = unit }, read => read.Columns[0].Unit),
        new("impedance-unit", "Impedance unit", "The unit of impedance in the file.", SpectrumReadOptions.ImpedanceUnits,
            (options, unit) => options with { ImpedanceUnit = unit }, read => read.Columns[1].Unit),
        new("phase-unit", "Phase unit", "The unit of phase in the file.", SpectrumReadOptions.PhaseUnits,
            (options, unit) => options with { PhaseUnit = unit }, read => Reading(read, ColumnRole.Phase)?.Unit),
        OneOf("sign", "Sign", "The imaginary part's or phase's sign in the file.", ["normal", "negated"],
            (options, choice) => options with { Negated = choice == 1 }, read => read.Columns[2].Negated ? 1 : 0),
        OneOf("values", "Values", "What the file's numbers are.", ["impedance", "admittance"],
            (options, choice) => options with { Admittance = choice == 1 }, read => read.Admittance ? 1 : 0),
        new("encoding", "Encoding", "The text encoding, such as windows-1250.", [],
            (options, name) => options with { Table = options.Table with { Encoding = name } }, read => read.Table.Encoding),
        OneOf("separator", "Separator", "What stands between cells.", Words<CellSeparator>(),
            (options, choice) => options with { Table = options.Table with { Separator = (CellSeparator)choice } },
            read => (int)read.Table.Separator),
        OneOf("decimal", "Decimal mark", "The decimal mark.", Words<DecimalMark>(),
            (options, choice) => options with { Table = options.Table with { DecimalMark = (DecimalMark)choice } },
            read => (int)read.Table.DecimalMark),
        new("sheet", "Sheet", "A workbook's sheet.", [],
            (options, name) => options with { Table = options.Table with { Sheet = name } }, read => read.Table.Sheet),
    ];

    /// <summary>The column that it chooses, if it chooses one.</summary>
    public ColumnRole? Role { get; private init; }

    public string HelpName => Choices.Count > 0 ? string.Join('|', Choices) : Role is null ? "NAME" : "COLUMN";

    /// <exception cref="InvalidRequestException">A name or a choice is unknown.</exception>
    public static SpectrumReadOptions ToOptions(IEnumerable<KeyValuePair<string, string>> given) =>
        given.Aggregate(new SpectrumReadOptions(), (options, each) =>
        {
            var name = UserText.Optional(each.Key, "A correction's name", UserText.MaxNameLength);
            var correction = All.FirstOrDefault(known => known.Name == name) ?? throw new InvalidRequestException(
                $"'{name}' corrects nothing. Choose from: {string.Join(", ", All.Select(known => known.Name))}.");
            return correction.Apply(options, UserText.Required(each.Value, $"The value of {name}", UserText.MaxLineLength));
        });

    private static ColumnReading? Reading(SpectrumInterpretation read, ColumnRole role) =>
        read.Columns.FirstOrDefault(column => column.Role == role);

    private static string[] Words<T>()
        where T : struct, Enum => [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())];

    private static ReadCorrection OfColumn(ColumnRole role) => new(
        $"{role.ToString().ToLowerInvariant()}-column", $"{role} column", "Its heading, or its number from 1.", [],
        (options, column) => options with { Columns = new Dictionary<ColumnRole, string>(options.Columns) { [role] = column } },
        read => Reading(read, role) is { } column ? $"{column.Number}: {column.Heading}".Trim(':', ' ') : null)
    {
        Role = role,
    };

    private static ReadCorrection OneOf(
        string name, string label, string description, string[] choices,
        Func<SpectrumReadOptions, int, SpectrumReadOptions> apply, Func<SpectrumInterpretation, int> found) =>
        new(name, label, description, choices,
            (options, word) => Array.IndexOf(choices, word.ToLowerInvariant()) is >= 0 and var choice
                ? apply(options, choice)
                : throw new InvalidRequestException(
                    $"'{word}' is no choice for {name}. Use one of: {string.Join(", ", choices)}."),
            read => choices[found(read)]);
}
