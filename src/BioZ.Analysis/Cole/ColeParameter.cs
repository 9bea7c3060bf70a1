using BioZ.Impedance.Fitting;

namespace BioZ.Analysis.Cole;

/// <summary>One number of a Cole fit.</summary>
/// <param name="Symbol">As pages and reports write it.</param>
/// <param name="Unit">Empty for a pure number.</param>
/// <param name="Column">Its name in exported files.</param>
internal sealed record ColeParameter(string Symbol, string Unit, string Column, Func<ColeFit, double> Of)
{
    public static ColeParameter R0 { get; } = new("R0", "Ω", "r0_ohm", fit => fit.R0Ohms);
    public static ColeParameter Rinf { get; } = new("R∞", "Ω", "rinf_ohm", fit => fit.RinfOhms);
    public static ColeParameter Tau { get; } = new("τ", "s", "tau_s", fit => fit.TauS);
    public static ColeParameter Alpha { get; } = new("α", "", "alpha", fit => fit.Alpha);

    /// <summary>The model's four, and those that follow from them.</summary>
    public static IReadOnlyList<ColeParameter> All { get; } =
    [
        R0, Rinf, Tau, Alpha,
        new("fc", "Hz", "fc_hz", fit => fit.CharacteristicFrequencyHz),
        new("Ri", "Ω", "ri_ohm", fit => fit.IntracellularOhms),
    ];
}
