using static System.FormattableString;

namespace BioZ.Impedance.Excitation;

/// <summary>A waveform in the terms that people choose it by. A parameter left null takes its kind's usual value.</summary>
/// <param name="CurrentA">Amperes rms, of the whole waveform.</param>
public sealed record WaveformSpec(WaveformKind Kind, double CurrentA)
{
    /// <summary>The fundamental, or where a chirp starts.</summary>
    public double? FrequencyHz { get; init; }

    /// <summary>Where a chirp ends.</summary>
    public double? EndHz { get; init; }

    /// <summary>A maximum-length sequence has 2^Order - 1 steps in a frame.</summary>
    public int? Order { get; init; }

    /// <summary>
    /// How long each edge of a square chirp or a sequence takes. Sharp edges put current above half the sample rate, where it
    /// folds onto the lines to be measured.
    /// </summary>
    public double? EdgeS { get; init; }

    /// <summary>How long a shortened square wave rests either side of each crossing.</summary>
    public double? ShortenedDeg { get; init; }

    public ShortenedWeights? Weights { get; init; }

    /// <summary>A stepped sine's levels in a quarter period.</summary>
    public int? Levels { get; init; }

    /// <summary>The kind's usual parameters, at 80 % of the limit.</summary>
    public static WaveformSpec Usual(WaveformKind kind) => Defaults(kind).ScaledToShare(0.8);

    /// <summary>With every parameter that its kind has.</summary>
    /// <exception cref="InvalidRequestException">It has a parameter of another kind, which would be without effect.</exception>
    public WaveformSpec Completed()
    {
        var usual = Defaults(Kind);
        T? Pick<T>(T? given, T? fallback, string name) => given is not null && fallback is null
            ? throw new InvalidRequestException($"A {Name(Kind)} has no {name}. Leave it out.")
            : given ?? fallback;

        return this with
        {
            FrequencyHz = Pick(FrequencyHz, usual.FrequencyHz, "frequencyHz"),
            EndHz = Pick(EndHz, usual.EndHz, "endHz"),
            Order = Pick(Order, usual.Order, "order"),
            EdgeS = Pick(EdgeS, usual.EdgeS, "edgeS"),
            ShortenedDeg = Pick(ShortenedDeg, usual.ShortenedDeg, "shortenedDeg"),
            Weights = Pick(Weights, usual.Weights, "weights"),
            Levels = Pick(Levels, usual.Levels, "levels"),
        };
    }

    /// <exception cref="InvalidRequestException">Its current is below <see cref="Tone.LeastCurrentA"/>.</exception>
    internal void RequireDrivable() => Tone.RequireLeastCurrent(CurrentA, $"The current of the {Name(Kind)}");

    /// <summary>Makes the table, whose values sum to exactly zero. It does not check the limit.</summary>
    /// <exception cref="InvalidRequestException">A parameter is out of range.</exception>
    /// <exception cref="SafetyRefusalException">The frequency is zero.</exception>
    public Waveform Build()
    {
        var spec = Completed();
        return CurrentA is >= 1e-12 and <= 1
            ? new Waveform(WaveformTable.Of(WaveformShapes.Of(spec), CurrentA)) { Spec = spec }
            : throw new InvalidRequestException("A waveform needs a current from 1 nA to 1 A rms, such as 100u.");
    }

    /// <summary>With the largest current of three digits that keeps, by itself, within that share of the limit.</summary>
    public WaveformSpec ScaledToShare(double share)
    {
        var sharePerA = (this with { CurrentA = 1 }).Build().ShareOfLimit;
        return share is >= 1e-6 and <= 1
            ? this with { CurrentA = Quantity.RoundedDown(share / sharePerA, 3) }
            : throw new InvalidRequestException("The share of the limit must be above 0 and at most 100 %.");
    }

    /// <summary>In lower case, as in "a sine chirp".</summary>
    public static string Name(WaveformKind kind) => kind switch
    {
        WaveformKind.SineChirp => "sine chirp",
        WaveformKind.SquareChirp => "square chirp",
        WaveformKind.MaximumLength => "maximum-length sequence",
        WaveformKind.Square => "square wave",
        WaveformKind.ShortenedSquare => "shortened square wave",
        WaveformKind.ShortenedSum => "sum of shortened square waves",
        WaveformKind.SteppedSine => "stepped sine",
        _ => "waveform",
    };

    public override string ToString() => string.Concat(
        $"{Quantity.Format(CurrentA, "A")} {Name(Kind)}",
        FrequencyHz is { } startHz ? $" {(EndHz is null ? "at" : "from")} {Quantity.Format(startHz, "Hz", 7)}" : "",
        EndHz is { } endHz ? $" to {Quantity.Format(endHz, "Hz", 7)}" : "",
        Order is { } order ? Invariant($" of order {order}") : "",
        EdgeS is > 0 ? $", edges of {Quantity.Format(EdgeS.Value, "s")}" : "",
        ShortenedDeg is { } degrees ? Invariant($", by {degrees}°") : "",
        Weights is null ? "" : $", weights {Weights}",
        Levels is { } levels ? Invariant($", {levels} levels") : "");

    // 49 kHz shares no factor with the usual sample counts, so only very high harmonics fold onto it.
    private static WaveformSpec Defaults(WaveformKind kind) => kind switch
    {
        WaveformKind.SineChirp => new(kind, 0) { FrequencyHz = 10e3, EndHz = 200e3 },
        WaveformKind.SquareChirp => new(kind, 0) { FrequencyHz = 10e3, EndHz = 200e3, EdgeS = 1e-6 },
        WaveformKind.MaximumLength => new(kind, 0) { Order = 8, EdgeS = 1e-6 },
        WaveformKind.Square => new(kind, 0) { FrequencyHz = 49e3 },
        WaveformKind.ShortenedSquare => new(kind, 0) { FrequencyHz = 49e3, ShortenedDeg = 22.5 },
        WaveformKind.ShortenedSum => new(kind, 0) { FrequencyHz = 49e3, Weights = new(1, 1, 1) },
        WaveformKind.SteppedSine => new(kind, 0) { FrequencyHz = 49e3, Levels = 3 },
        _ => throw new InvalidRequestException(
            $"The waveform's kind must be one of: {string.Join(", ", Enum.GetNames<WaveformKind>())}."),
    };
}
