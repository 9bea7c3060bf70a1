using System.Collections.Immutable;
using System.Globalization;
using BioZ.Cardio;
using BioZ.Cardio.Icg;
using BioZ.Impedance;

namespace BioZ.Acquisition.Vitals;

/// <summary>A part that a signal can play.</summary>
public enum VitalRole
{
    Ecg,
    Breathing,

    /// <summary>The chest's impedance, or its dZ/dt.</summary>
    Icg,

    /// <summary>Timed against the ECG.</summary>
    Pulse,
    Near,
    Far,
    Arm,
    LeftAnkle,
    RightAnkle,
    Sound,

    /// <summary>The microphone that hears the room.</summary>
    Room,
}

/// <summary>A length on the body. The last three run from the sternoclavicular joint.</summary>
public enum VitalDistance
{
    /// <summary>Between the voltage electrodes on the chest.</summary>
    Electrodes,

    /// <summary>Along the artery, from the near site to the far one.</summary>
    NearToFar,
    ToArm,
    ToLeftAnkle,
    ToRightAnkle,
}

/// <summary>Which signal plays which part, by its id, and the distances that were measured.</summary>
public sealed record VitalsSetup(
    ImmutableDictionary<VitalRole, string> Signals, ImmutableDictionary<VitalDistance, Estimate> DistancesM)
{
    internal const double ShortestM = 1e-4;
    internal const double LongestM = 5;
    private const string Opening = "Heart and pulse set-up. ";
    private const string IcgInputName = "Chest signal holds";
    private const string PulseSignName = "Pulse points";
    private const string SearchDelayName = "Pulse search starts after";

    /// <summary>What the chest's signal holds. Null leaves it to <see cref="VitalSignal.LikelyIcgInput"/>.</summary>
    public IcgInput? IcgInput { get; init; }

    /// <summary>Whether the pulse that is timed against the ECG points downward. Null leaves it to the pulse's shape.</summary>
    public bool? IsPulseInverted { get; init; }

    /// <summary>How long after the R wave the search for the pulse's peak starts. Null leaves it to the analysis.</summary>
    public double? PulseSearchDelayS { get; init; }

    /// <summary>A typical adult's, with an uncertainty that spans most adults. Two sites have no typical distance.</summary>
    public static Estimate? AssumedM(VitalDistance distance) => distance switch
    {
        VitalDistance.Electrodes => new Estimate(0.3, 0.05),
        VitalDistance.ToArm => new Estimate(0.4, 0.05),
        VitalDistance.ToLeftAnkle or VitalDistance.ToRightAnkle => new Estimate(1.4, 0.15),
        _ => (Estimate?)null,
    };

    /// <summary>As measured, or else as assumed.</summary>
    public Estimate? DistanceM(VitalDistance distance) =>
        DistancesM.TryGetValue(distance, out var measured) ? measured : AssumedM(distance);

    /// <param name="signalId">Null leaves the part out.</param>
    public VitalsSetup With(VitalRole role, string? signalId) =>
        this with { Signals = signalId is null ? Signals.Remove(role) : Signals.SetItem(role, signalId) };

    /// <param name="metres">Null goes back to what is assumed.</param>
    public VitalsSetup With(VitalDistance distance, Estimate? metres) =>
        this with { DistancesM = metres is { } given ? DistancesM.SetItem(distance, given) : DistancesM.Remove(distance) };

    /// <summary>
    /// For the audit log and for events. Sessions from before settings were stored typed hold it in this form alone.
    /// </summary>
    internal string Describe() => Opening + string.Join("; ", [
        .. Signals.OrderBy(each => each.Key).Select(each => $"{each.Key.Name()}: {each.Value}"),
        .. DistancesM.OrderBy(each => each.Key).Select(each =>
            FormattableString.Invariant($"{each.Key.Name()}: {each.Value.Value:G9} ± {each.Value.Uncertainty:G9} m")),
        .. new[]
        {
            IcgInput is { } input ? $"{IcgInputName}: {input.Name()}" : null,
            IsPulseInverted is { } isInverted ? $"{PulseSignName}: {(isInverted ? "down" : "up")}" : null,
            PulseSearchDelayS is { } delayS ? FormattableString.Invariant($"{SearchDelayName}: {delayS:G9} s") : null,
        }.OfType<string>()]);

    /// <summary>Null unless the text is one that <see cref="Describe"/> gave.</summary>
    internal static VitalsSetup? Read(string text)
    {
        if (!text.StartsWith(Opening, StringComparison.Ordinal))
        {
            return null;
        }

        var setup = new VitalsSetup([], []);
        var entries = text[Opening.Length..].Split("; ").Select(entry => entry.Split(": ", 2)).Where(entry => entry.Length == 2)
            .ToLookup(entry => entry[0], entry => entry[1]);
        foreach (var role in Enum.GetValues<VitalRole>())
        {
            setup = setup.With(role, entries[role.Name()].FirstOrDefault());
        }

        foreach (var distance in Enum.GetValues<VitalDistance>())
        {
            if (entries[distance.Name()].FirstOrDefault()?.Split(' ') is [var value, "±", var doubt, "m"]
                && double.TryParse(value, CultureInfo.InvariantCulture, out var metres)
                && double.TryParse(doubt, CultureInfo.InvariantCulture, out var uncertainty))
            {
                setup = setup.With(distance, new Estimate(metres, uncertainty));
            }
        }

        return setup with
        {
            IcgInput = Enum.GetValues<IcgInput>().Where(input => entries[IcgInputName].Contains(input.Name()))
                .Cast<IcgInput?>().FirstOrDefault(),
            IsPulseInverted = entries[PulseSignName].FirstOrDefault() is { } sign ? sign == "down" : null,
            PulseSearchDelayS = entries[SearchDelayName].FirstOrDefault()?.Split(' ') is [var seconds, "s"]
                && double.TryParse(seconds, CultureInfo.InvariantCulture, out var delayS) ? delayS : null,
        };
    }

    /// <exception cref="InvalidRequestException">It names a signal that is not there, or an impossible distance.</exception>
    public VitalsSetup CheckedAgainst(IReadOnlyList<VitalSignal> signals)
    {
        if (!Signals.Values.All(id => signals.Any(signal => signal.Id == id)))
        {
            throw new InvalidRequestException("One of the signals is not in this measurement. Pick another.");
        }

        if (PulseSearchDelayS is not (null or (>= 0 and <= 1)))
        {
            throw new InvalidRequestException(
                "The search for the pulse's peak starts 0 to 1000 ms after the R wave. Correct it.");
        }

        return DistancesM.Values.All(each => each is { Value: >= ShortestM and <= LongestM, Uncertainty: >= 0 }
            && each.Uncertainty <= each.Value)
            ? this
            : throw new InvalidRequestException(
                $"A distance is from 0.1 mm to {LongestM} m, and its uncertainty from zero to the distance. Correct it.");
    }
}
