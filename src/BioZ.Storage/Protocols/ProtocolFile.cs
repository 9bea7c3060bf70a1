using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace BioZ.Storage.Protocols;

/// <summary>
/// A protocol as a JSON file. A field that is not known is an error, since a misspelt one would change the current.
/// </summary>
public static class ProtocolFile
{
    public const int MaxBytes = 4 << 20;

    private const string FormatField = "biozProtocol";
    private const int FormatVersion = 1;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private static readonly JsonDocumentOptions Syntax = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false), new WholeNumber() },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { LetInputsOmitTones } },
    };

    public static string Write(Protocol protocol)
    {
        var fields = JsonSerializer.SerializeToNode(protocol, Json)!.AsObject();
        fields.Insert(0, FormatField, FormatVersion);
        return fields.ToJsonString(Json) + "\n";
    }

    /// <summary>Reads UTF-8, or UTF-16 or UTF-32 with a byte-order mark.</summary>
    /// <exception cref="InvalidDataException">It is not a protocol.</exception>
    public static async Task<Protocol> ReadAsync(Stream file, CancellationToken cancel = default)
    {
        var bytes = new byte[MaxBytes + 1];
        var length = await file.ReadAtLeastAsync(bytes, bytes.Length, throwOnEndOfStream: false, cancel);
        if (length > MaxBytes)
        {
            throw new InvalidDataException($"A protocol file has at most {MaxBytes >> 20} MB. Check that this is one.");
        }

        try
        {
            using var text =
                new StreamReader(new MemoryStream(bytes, 0, length), StrictUtf8, detectEncodingFromByteOrderMarks: true);
            return Parse(await text.ReadToEndAsync(cancel)).Checked();
        }
        catch (InvalidOperationException failure)
        {
            throw new InvalidDataException(
                @"The protocol file has a \u escape that is half a character. Correct or remove it.", failure);
        }
        catch (DecoderFallbackException failure)
        {
            throw new InvalidDataException("The protocol file is not UTF-8 text. Save it as UTF-8.", failure);
        }
    }

    internal static Protocol Parse(string json)
    {
        JsonElement root;
        try
        {
            root = JsonElement.Parse(json, Syntax);
        }
        catch (JsonException failure)
        {
            throw new InvalidDataException(
                $"The protocol file is not JSON at line {failure.LineNumber + 1}. Correct it, or download it again from Set-up.",
                failure);
        }

        var inspection = new JsonInspection(root, typeof(Protocol), Json);
        var marks = inspection.StrayKeys.Where(key => key.Path == FormatField).ToList();
        if (marks is not [var mark] || root.GetProperty(FormatField) is not { ValueKind: JsonValueKind.Number } format)
        {
            throw new InvalidDataException($"This is not a BioZ protocol, which has \"{FormatField}\": {FormatVersion} once.");
        }

        if (!format.TryGetDouble(out var version) || version != FormatVersion)
        {
            throw new InvalidDataException($"This BioZ reads protocols of format {FormatVersion} only. Upgrade BioZ.");
        }

        return (inspection.StrayKeys.FirstOrDefault(key => key != mark)?.Objection() ?? inspection.Fault) is { } objection
            ? throw new InvalidDataException($"The protocol is refused. {objection}")
            : root.Deserialize<Protocol>(Json)!;
    }

    private static void LetInputsOmitTones(JsonTypeInfo type)
    {
        foreach (var property in type.Properties)
        {
            property.IsRequired &= type.Type != typeof(ProtocolInput);
        }
    }

    // Scripts write 30.0 for a count that they computed.
    private sealed class WholeNumber : JsonConverter<int>
    {
        public override int Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Number && reader.TryGetDouble(out var value) && value == (int)value
                ? (int)value
                : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, int value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value);
    }
}
