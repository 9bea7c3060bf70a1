using System.Text.Json;
using System.Text.Json.Serialization;

namespace BioZ.Lxi.Modules;

/// <summary>One input of a module.</summary>
/// <param name="Function"><c>impedance</c>, or a baseband signal: <c>ecg</c>, <c>sound</c>, <c>piezo</c>, <c>pulse</c>.</param>
/// <param name="RangesV">Peak volts at full-scale code.</param>
public sealed record ChannelDescription(
    string Function, int SamplesPerFrame, int Bits, [property: JsonPropertyName("ranges")] IReadOnlyList<double> RangesV)
{
    public const string ImpedanceFunction = "impedance";

    [JsonIgnore]
    public bool IsImpedance => Function == ImpedanceFunction;
}

/// <summary>The answer to <c>SYSTem:DESCription?</c>. The host believes this, never the model name.</summary>
public sealed record ModuleDescription
{
    public const int MaxChannels = 32;
    private const int MaxRanges = 64;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public required IReadOnlyList<ChannelDescription> Channels { get; init; }
    public required int StreamPort { get; init; }
    public int Sources { get; init; }

    /// <summary>For the whole module.</summary>
    public int MaxTones { get; init; }

    public double MinHz { get; init; }
    public double MaxHz { get; init; }
    public int Electrodes { get; init; }
    public IReadOnlyList<string> Features { get; init; } = [];

    /// <summary>The most values that a waveform may have.</summary>
    public int? MaxWaveformSteps { get; init; }

    /// <summary>A fourth fixture resistor, for verifying a calibration.</summary>
    public double? CheckOhms { get; init; }

    /// <summary>Above this the module is too hot to trust.</summary>
    public double? MaxTemperatureC { get; init; }

    /// <summary>A software module: no current flows and its data are simulated.</summary>
    [JsonPropertyName("virtual")]
    public bool IsVirtual { get; init; }

    /// <exception cref="IOException">The description is malformed or beyond the protocol's limits.</exception>
    public static ModuleDescription Parse(ReadOnlySpan<byte> json)
    {
        try
        {
            var description = JsonSerializer.Deserialize<ModuleDescription>(json, Json) ?? throw new JsonException("It is null.");
            return description.Fault() is { } fault ? throw new JsonException(fault) : description;
        }
        catch (JsonException failure)
        {
            throw new IOException($"The module's description is malformed. {failure.Message}", failure);
        }
    }

    public bool Has(string feature) => Features.Contains(feature);

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, Json);

    private string? Fault() => this switch
    {
        { Channels.Count: < 1 or > MaxChannels } => $"It must list 1 to {MaxChannels} channels.",
        { StreamPort: < 1 or > ushort.MaxValue } => "Its stream port is not a TCP port.",
        { Sources: < 0 or > MaxChannels } or { MaxTones: < 0 } => "Its count of sources or tones is impossible.",
        { MaxWaveformSteps: < 2 } => "Its waveforms are too short to alternate.",
        { CheckOhms: <= 0 } => "Its check resistor is not positive.",
        _ when !((double[])[MinHz, MaxHz, CheckOhms ?? 0, MaxTemperatureC ?? 0]).All(double.IsFinite) =>
            "Its band, check resistor and highest temperature must be finite.",
        _ when !Channels.All(HasPossibleSamples) =>
            $"Each channel must have 1 to {PacketHeader.MaxSamplesPerFrame} samples a frame, of 2 to 30 bits.",
        _ when !Channels.All(HasPossibleRanges) => $"Each channel must have 1 to {MaxRanges} positive ranges.",
        _ => null,
    };

    private static bool HasPossibleSamples(ChannelDescription? channel) =>
        channel is { SamplesPerFrame: >= 1 and <= PacketHeader.MaxSamplesPerFrame, Bits: >= 2 and <= 30 };

    private static bool HasPossibleRanges(ChannelDescription channel) =>
        channel.RangesV.Count is >= 1 and <= MaxRanges && channel.RangesV.All(volts => volts is > 0 and < 1e4);
}
