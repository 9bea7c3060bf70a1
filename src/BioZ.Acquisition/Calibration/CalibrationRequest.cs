using System.Numerics;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Calibrations;

namespace BioZ.Acquisition.Calibration;

/// <summary>Which modules to calibrate, for what, and on what.</summary>
/// <param name="Modules">Serial numbers or addresses.</param>
public sealed record CalibrationRequest(IReadOnlyList<string> Modules)
{
    /// <summary>Calibrate for these tones' frequencies. Empty for the whole band.</summary>
    public IReadOnlyList<Tone> Tones { get; init; } = [];

    /// <summary>Only these inputs of each module. Empty for every input that has a source.</summary>
    public IReadOnlyList<int> Channels { get; init; } = [];

    /// <summary>What the operator will plug in. Null for the module's own fixture.</summary>
    public Standards? Standards { get; init; }
}

/// <summary>A load of known value.</summary>
/// <param name="Ohms">Null for an open circuit.</param>
internal sealed record Standard(double? Ohms)
{
    public Complex? Impedance => Ohms is { } ohms ? new Complex(ohms, 0) : null;

    public override string ToString() => Ohms switch
    {
        null => "an open circuit",
        0 => "a short circuit",
        var ohms => Quantity.Format(ohms.Value, "Ω", 7),
    };
}

/// <summary>Three known loads, and perhaps a fourth to verify on.</summary>
public sealed record Standards
{
    private Standards(CalibrationMethod method, double?[] ohms, double? checkOhms)
    {
        if (checkOhms is not (null or (>= 0.1 and <= 1e6)) || ohms.Contains(checkOhms ?? -1))
        {
            throw new InvalidRequestException("The check resistor must be from 0.1 Ω to 1 MΩ, and not one of the standards.");
        }

        (Method, Ohms, CheckOhms) = (method, ohms, checkOhms);
    }

    public CalibrationMethod Method { get; }

    /// <summary>
    /// In the order that they are measured; null is an open circuit. The last is the one that the ranges are compared on.
    /// </summary>
    public IReadOnlyList<double?> Ohms { get; }

    public double? CheckOhms { get; }

    public static Standards ThreeLoads(IReadOnlyList<double> ohms, double? checkOhms = null) =>
        ohms.Order().ToList() is [>= 0.1 and var low, var middle, <= 1e6 and var high] && middle >= 2 * low && high >= 2 * middle
            ? new Standards(CalibrationMethod.ThreeLoads, [low, middle, high], checkOhms)
            : throw new InvalidRequestException("Give three resistors from 0.1 Ω to 1 MΩ, each at least twice the one before.");

    public static Standards OpenShortLoad(double loadOhms, double? checkOhms = null) => loadOhms is >= 10 and <= 1e5
        ? new Standards(CalibrationMethod.OpenShortLoad, [null, 0, loadOhms], checkOhms)
        : throw new InvalidRequestException("The load must be from 10 Ω to 100 kΩ, and is best near what you will measure.");

    internal static Standards Fixture(double? checkOhms) =>
        new(CalibrationMethod.Fixture, [10, 100, 1000], checkOhms is 10 or 100 or 1000 ? null : checkOhms);
}

/// <summary>How far a calibration has come.</summary>
/// <param name="Prompt">What the operator must do before it goes on, or null. The current is off meanwhile.</param>
public sealed record CalibrationProgress(string Operator, double Fraction, string Step, string? Prompt)
{
    /// <summary>Tells one prompt from the next, so that a late answer cannot confirm a standard that no one connected.</summary>
    public string Revision => Storage.Revisions.Of(new { Prompt });
}

/// <summary>How a calibration ended.</summary>
/// <param name="Records">One for each input, passed or failed.</param>
/// <param name="Interruption">Why it did not get to the end, or null.</param>
public sealed record CalibrationOutcome(string Operator, IReadOnlyList<CalibrationRecord> Records, string? Interruption);
