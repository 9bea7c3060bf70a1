using BioZ.Impedance;

namespace BioZ.Exchange.Exports;

/// <summary>How much of a session to export. By default all of it, at the full rate.</summary>
/// <param name="RateHz">Averages down to this many rows a second.</param>
/// <param name="Cole">Adds the Cole parameters of every row.</param>
/// <param name="Module">The serial number of the only module to export.</param>
internal sealed record ExportScope(
    double? FromS = null, double? ToS = null, double? RateHz = null, bool Cole = false, string? Module = null)
{
    public const double LeastRateHz = 1e-4;

    /// <exception cref="InvalidRequestException">The range or the rate makes no sense for a session of this length.</exception>
    public void Check(double durationS)
    {
        var problem = this switch
        {
            { FromS: not (null or >= 0) } => "The range must start at 0 s or later.",
            _ when ToS is { } toS && !(toS > (FromS ?? 0) && double.IsFinite(toS)) => "The range must end after it starts.",
            _ when FromS > 0 && FromS >= durationS => $"The session ends at {durationS:0.###} s. Start the range before that.",
            { RateHz: not (null or (>= LeastRateHz and < double.PositiveInfinity)) } =>
                $"The rate must be at least {LeastRateHz} Hz. Leave it out for the full rate.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InvalidRequestException(problem);
        }
    }

    public override string ToString() =>
        (FromS is null && ToS is null ? "whole" : $"from {FromS ?? 0:0.###} s to {(ToS is null ? "the end" : $"{ToS:0.###} s")}")
        + (RateHz is null ? "" : $", averaged to {RateHz} Hz") + (Cole ? ", with Cole parameters" : "")
        + (Module is null ? "" : $", module {Module} only");
}
