using System.Numerics;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace BioZ.Storage;

/// <summary>The one JSON dialect of everything stored.</summary>
internal static class StoredJson
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        // A refused request is logged as it came, even with NaN in it.
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new ComplexAsPair() },
    };

    private static readonly JsonSerializerOptions Unchecked = new(Options) { RespectNullableAnnotations = false };

    public static string Write(object value) => JsonSerializer.Serialize(value, Options);

    /// <summary>For the audit log, which must take a request however malformed it is. This never throws.</summary>
    public static string WriteAsItCame(object value)
    {
        try
        {
            return JsonSerializer.Serialize(value, Unchecked);
        }
        catch (Exception failure)
        {
            // Any getter can throw on a value that was never checked. The entry matters more than its details.
            return Write(new { unwritable = failure.Message });
        }
    }

    public static T Read<T>(string json)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException("It is null.");
        }
        catch (JsonException failure)
        {
            var part = JsonNamingPolicy.KebabCaseLower.ConvertName(typeof(T).Name).Replace('-', ' ');
            throw new InvalidDataException(
                $"A stored {part} is damaged. {FaultIn(json, typeof(T))} Restore it from a backup.", failure);
        }
    }

    private static string FaultIn(string json, Type type)
    {
        try
        {
            return new JsonInspection(JsonElement.Parse(json), type, Options).Fault ?? "One of its values cannot be read.";
        }
        catch (JsonException)
        {
            return "It is not valid JSON.";
        }
    }

    private sealed class ComplexAsPair : JsonConverter<Complex>
    {
        public override Complex Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize<double[]>(ref reader, options) is [var real, var imaginary]
                ? new Complex(real, imaginary)
                : throw new JsonException("A complex number is not a pair.");

        public override void Write(Utf8JsonWriter writer, Complex value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize<double[]>(writer, [value.Real, value.Imaginary], options);
    }
}
