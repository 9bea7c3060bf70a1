using BioZ.Formats.Tables;

namespace BioZ.Formats.Spectra;

/// <summary>A user's corrections to how a spectrum file is read. Whatever is null is taken from the file.</summary>
public sealed record SpectrumReadOptions
{
    public static IReadOnlyList<string> FrequencyUnits { get; } = ["Hz", "kHz", "MHz", "mHz", "rad/s"];

    public static IReadOnlyList<string> ImpedanceUnits { get; } = ["ohm", "kohm", "Mohm", "mohm"];

    public static IReadOnlyList<string> PhaseUnits { get; } = ["deg", "rad"];

    public TableOptions Table { get; init; } = new();

    /// <summary>Columns by heading, in any letter case, or by number from 1.</summary>
    public IReadOnlyDictionary<ColumnRole, string> Columns { get; init; } = new Dictionary<ColumnRole, string>();

    public string? FrequencyUnit { get; init; }

    public string? ImpedanceUnit { get; init; }

    public string? PhaseUnit { get; init; }

    /// <summary>Whether the file holds the imaginary part, or the phase, with its sign reversed.</summary>
    public bool? Negated { get; init; }

    /// <summary>Whether the values are admittances in siemens, to be inverted.</summary>
    public bool? Admittance { get; init; }
}
