using System.Globalization;
using BioZ.Impedance;

namespace BioZ.Acquisition.Meters;

/// <summary>How long a meter integrates for each reading.</summary>
public enum MeterSpeed
{
    Fast,
    Medium,
    Slow,
}

/// <summary>What a bench meter is to measure: frequencies in equal ratios, at one level, once or repeatedly.</summary>
public sealed record MeterSweep(double FromHz, double ToHz, int Points)
{
    public const int MaxPoints = 1000;

    /// <summary>A meter takes no command during a point, so this bounds how long it can keep a STOP waiting.</summary>
    public const int MaxAverages = 16;

    private const int MaxSweeps = 1_000_000;
    private const double MaxIntervalS = 86_400;
    private const double LeastV = 1e-3;
    private const double LeastA = 1e-5;

    /// <summary>Volts rms, with nothing connected. Give this or <see cref="LevelA"/>.</summary>
    public double? LevelV { get; init; }

    /// <summary>Amperes rms, into a short circuit.</summary>
    public double? LevelA { get; init; }

    public MeterSpeed Speed { get; init; } = MeterSpeed.Medium;
    public int Averages { get; init; } = 1;

    /// <summary>Null to go on until finished.</summary>
    public int? Sweeps { get; init; } = 1;

    /// <summary>From the start of one sweep to that of the next. Null, or too short, for as often as the meter can.</summary>
    public double? IntervalS { get; init; }

    public override string ToString() =>
        $"Bench meter sweep of {Points} {(Points == 1 ? "point" : "points")} from {Quantity.Format(FromHz, "Hz")} to "
        + $"{Quantity.Format(ToHz, "Hz")} at "
        + (LevelV is { } volts
            ? $"{Quantity.Format(volts, "V")} rms open-circuit"
            : $"{Quantity.Format(LevelA ?? double.NaN, "A")} rms short-circuit")
        + $", {Speed.ToString().ToLowerInvariant()} speed{(Averages > 1 ? $", {Averages} averages" : "")}, no bias";

    /// <summary>Rounded to four digits, as people would type them.</summary>
    internal IEnumerable<double> FrequenciesHz() => Enumerable.Range(0, Points)
        .Select(point => FromHz * Math.Pow(ToHz / FromHz, point / Math.Max(1.0, Points - 1)))
        .Select(hertz => double.Parse(hertz.ToString("E3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    /// <exception cref="InvalidRequestException">No meter could do it.</exception>
    internal void RequireWellFormed() => Refuse(this switch
    {
        _ when !(FromHz > 0 && ToHz > 0) => "Give the sweep's first and last frequency.",
        { Points: < 1 or > MaxPoints } => $"A sweep has 1 to {MaxPoints} points.",
        _ when (Points == 1) != (FromHz == ToHz) => "Give one point for one frequency, and two or more for a range.",
        _ when LevelV is null == LevelA is null => "Give the level either as a voltage or as a current.",
        _ when !Enum.IsDefined(Speed) => "The speed is fast, medium or slow.",
        { Averages: < 1 or > MaxAverages } => $"A point averages 1 to {MaxAverages} readings. For more, repeat the sweep.",
        { Sweeps: < 1 or > MaxSweeps } => $"Ask for 1 to {MaxSweeps:N0} sweeps, or go on until finished.",
        { IntervalS: not (null or (> 0 and <= MaxIntervalS)) } => "The interval must be above zero, and at most a day.",
        _ => null,
    });

    /// <exception cref="InvalidRequestException">This meter cannot do it.</exception>
    internal void RequireWithin(MeterFacts meter)
    {
        string? Outside(double? value, double least, double most, string unit) => value < least || value > most
            ? $"{Quantity.Format(value.Value, unit)} is out of range for {meter.Title}. "
                + $"Choose from {Quantity.Format(least, unit)} to {Quantity.Format(most, unit)}."
            : null;
        var limits = meter.Limits;
        Refuse(Outside(FromHz, limits.MinHz, limits.MaxHz, "Hz") ?? Outside(ToHz, limits.MinHz, limits.MaxHz, "Hz")
            ?? Outside(LevelV, LeastV, limits.MaxV, "V") ?? Outside(LevelA, LeastA, limits.MaxA, "A"));
        Refuse(double.IsNaN(LevelV ?? LevelA ?? 0) ? "The level is not a number. Correct it." : null);
    }

    private static void Refuse(string? problem)
    {
        if (problem is not null)
        {
            throw new InvalidRequestException(problem);
        }
    }
}
