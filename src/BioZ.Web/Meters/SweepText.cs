using BioZ.Acquisition.Meters;
using BioZ.Impedance;

namespace BioZ.Web.Meters;

/// <summary>A sweep as people type it, on the page or on the command line.</summary>
internal static class SweepText
{
    /// <param name="level">With its unit, which says whether it is a voltage or a current.</param>
    /// <param name="interval">Empty for as often as the meter can.</param>
    public static MeterSweep Parse(string from, string to, int points, string level, string? interval)
    {
        var sweep = new MeterSweep(Quantity.Parse(from, "Hz"), Quantity.Parse(to, "Hz"), points)
        {
            IntervalS = string.IsNullOrWhiteSpace(interval) ? null : Quantity.Parse(interval, "s"),
        };
        return level.TrimEnd() switch
        {
            [.., 'V'] => sweep with { LevelV = Quantity.Parse(level, "V") },
            [.., 'A'] => sweep with { LevelA = Quantity.Parse(level, "A") },
            _ => throw new FormatException("The level needs its unit: write it like 50mV or 100uA."),
        };
    }
}
