using System.Text.Json.Serialization;

namespace BioZ.Impedance.Excitation;

/// <summary>The excitations that a module plays from a table.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<WaveformKind>))]
public enum WaveformKind
{
    /// <summary>A sine whose frequency rises linearly through each frame.</summary>
    [JsonStringEnumMemberName("sineChirp")]
    SineChirp,

    /// <summary>The sign of a sine chirp.</summary>
    [JsonStringEnumMemberName("squareChirp")]
    SquareChirp,

    /// <summary>One period of a shift register's binary sequence in each frame.</summary>
    [JsonStringEnumMemberName("maximumLength")]
    MaximumLength,

    [JsonStringEnumMemberName("square")]
    Square,

    /// <summary>A square wave that rests at zero either side of each crossing.</summary>
    [JsonStringEnumMemberName("shortenedSquare")]
    ShortenedSquare,

    /// <summary>A weighted sum of the square waves shortened by 18, 30 and 42 degrees.</summary>
    [JsonStringEnumMemberName("shortenedSum")]
    ShortenedSum,

    /// <summary>A sine held at a few levels in each quarter period.</summary>
    [JsonStringEnumMemberName("steppedSine")]
    SteppedSine,
}

/// <summary>How much of each shortened square wave goes into their sum.</summary>
public sealed record ShortenedWeights(double At18, double At30, double At42)
{
    public override string ToString() => FormattableString.Invariant($"({At18}, {At30}, {At42})");
}
