using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace BioZ.Storage;

/// <summary>A key whose value the serializer would drop without a word.</summary>
/// <param name="Path">Such as <c>sites[0].sweep.current</c>.</param>
/// <param name="IsRepeated">The key is known, but its object has it more than once. Otherwise it is unknown.</param>
/// <param name="KnownKeys">The keys that its object can have.</param>
internal sealed record StrayKey(string Path, bool IsRepeated, IReadOnlyList<string> KnownKeys)
{
    /// <summary>Why the key is refused, and what to do.</summary>
    public string Objection() => IsRepeated
        ? $"'{Path}' is given twice. Give it once."
        : $"'{Path}' is not a known key. {(KnownKeys is [] ? "Leave it out" : $"Use one of: {string.Join(", ", KnownKeys)}")}.";
}

/// <summary>
/// Compares JSON with the type that it is to be read as, and says in plain words what does not fit. The serializer's own
/// messages name .NET types, and it has none for a key that it skips.
/// </summary>
internal sealed class JsonInspection
{
    private const int MaxKeyLength = 60;

    private readonly JsonSerializerOptions _options;
    private readonly List<StrayKey> _strayKeys = [];

    /// <param name="options">Those that the JSON will be read with.</param>
    public JsonInspection(JsonElement json, Type type, JsonSerializerOptions options)
    {
        _options = options;
        Inspect(json, type, "", mayBeNull: false);
    }

    /// <summary>A sentence about the first value that is missing or cannot be read, or null if there is none.</summary>
    public string? Fault { get; private set; }

    /// <summary>In the order in which they are written.</summary>
    public IReadOnlyList<StrayKey> StrayKeys => _strayKeys;

    private static string Quoted(string path) => path == "" ? "The JSON" : $"'{path}'";

    private static string Join(string path, string key) => path == "" ? key : $"{path}.{key}";

    // A struct is read without its constructor, so a part that is left out would silently be zero.
    private static bool IsRequired(JsonPropertyInfo property) => property.IsRequired
        || (property.DeclaringType.IsValueType && property.DeclaringType.GetConstructors()
            .SelectMany(constructor => constructor.GetParameters())
            .Any(part => !part.HasDefaultValue && property.Name.Equals(part.Name, StringComparison.OrdinalIgnoreCase)));

    private static bool CanRead(JsonElement json, JsonTypeInfo type)
    {
        try
        {
            return json.Deserialize(type) switch
            {
                double number => double.IsFinite(number),

                // The serializer takes any number for a choice, and combines the bits of "a, b" into a third choice.
                Enum choice when !type.Type.IsDefined(typeof(FlagsAttribute), inherit: false) =>
                    Enum.IsDefined(type.Type, choice) && !json.GetRawText().Contains(',', StringComparison.Ordinal),
                _ => true,
            };
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    private static string Expected(JsonTypeInfo type) => type.Kind switch
    {
        JsonTypeInfoKind.Enumerable => "a list in square brackets",
        JsonTypeInfoKind.Object or JsonTypeInfoKind.Dictionary => "an object in curly brackets",
        _ when type.Type.IsEnum => "one of: " + string.Join(", ", Enum.GetValues(type.Type).Cast<object>()
            .Select(choice => JsonSerializer.Serialize(choice, type).Trim('"'))),
        _ => Type.GetTypeCode(type.Type) switch
        {
            TypeCode.Boolean => "true or false",
            TypeCode.String => "valid Unicode text in quotes",
            TypeCode.Int32 => "a whole number of at most 9 digits",
            TypeCode.Int64 => "a whole number of at most 18 digits",
            TypeCode.Double or TypeCode.Single => "a finite number",
            TypeCode.DateTime => "a time such as \"2026-01-31T14:30:00Z\"",
            _ => "written as the manual shows it",
        },
    };

    /// <summary>Null if the key is not valid Unicode.</summary>
    private static string? KeyOf(JsonProperty member)
    {
        try
        {
            return member.Name is { Length: > MaxKeyLength } key ? $"{key[..MaxKeyLength]}..." : member.Name;
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    private void Inspect(JsonElement json, Type declared, string path, bool mayBeNull)
    {
        var type = _options.GetTypeInfo(Nullable.GetUnderlyingType(declared) ?? declared);
        switch (type.Kind, json.ValueKind)
        {
            case (_, JsonValueKind.Null) when type.Type != declared || (mayBeNull && !declared.IsValueType):
                break;
            case (JsonTypeInfoKind.Object, JsonValueKind.Object):
                InspectObject(json, type, path);
                break;
            case (JsonTypeInfoKind.Enumerable, JsonValueKind.Array):
                foreach (var (index, item) in json.EnumerateArray().Index())
                {
                    Inspect(item, type.ElementType!, FormattableString.Invariant($"{path}[{index}]"), mayBeNull: true);
                }

                break;
            case (JsonTypeInfoKind.Dictionary, JsonValueKind.Object):
            case (JsonTypeInfoKind.None, not JsonValueKind.Null):
                Fault ??= CanRead(json, type) ? null : $"{Quoted(path)} must be {Expected(type)}.";
                break;
            default:
                Fault ??= $"{Quoted(path)} must be {Expected(type)}.";
                break;
        }
    }

    private void InspectObject(JsonElement json, JsonTypeInfo type, string path)
    {
        var comparison = _options.PropertyNameCaseInsensitive ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        var known = type.Properties.Where(property => property.Set is not null || property.AssociatedParameter is not null)
            .ToList();
        var (knownKeys, seen) = (known.ConvertAll(property => property.Name), new HashSet<JsonPropertyInfo>());
        foreach (var member in json.EnumerateObject())
        {
            if (KeyOf(member) is not { } key)
            {
                Fault ??= $"{Quoted(path)} has a key that is not valid Unicode.";
                continue;
            }

            var property = known.Find(each => each.Name.Equals(key, comparison));
            if (property is null || !seen.Add(property))
            {
                _strayKeys.Add(new StrayKey(Join(path, key), IsRepeated: property is not null, knownKeys));
            }

            if (property is { CustomConverter: null })
            {
                var mayBeNull = !_options.RespectNullableAnnotations || property.IsSetNullable;
                Inspect(member.Value, property.PropertyType, Join(path, key), mayBeNull);
            }
        }

        if (known.Except(seen).FirstOrDefault(IsRequired) is { } missing)
        {
            Fault ??= $"'{Join(path, missing.Name)}' is missing.";
        }
    }
}
