using System.Globalization;
using System.Text.Json;

namespace BioZ.SystemTests.Requests;

/// <summary>Makes JSON after an OpenAPI schema, with one part missing, null, of another type or extreme.</summary>
/// <param name="modules">The addresses of the test's virtual modules.</param>
internal sealed class FaultyValues(JsonElement document, Random random, string[] modules)
{
    /// <summary>None is a host name, so no route that takes an address is led to look one up or to connect.</summary>
    public static readonly string[] Texts =
        ["", " ", "a b", "'\"<&>%", "a\0 b", "sweep:points=0", "square:current=1e308", "\u202e \U0001F600", new('?', 30_000)];

    private static readonly string[] Numbers =
        ["0", "-1", "1", "0.5", "1e-320", "1e308", "-1e308", "1e999", "2147483647", "-2147483648", "9223372036854775807"];

    private static readonly string[] OtherTypes = ["{}", "[]", "[null]", "true", "7", "\"a b\"", "\"\\ud800\""];

    /// <summary>What a request needs to get past the first checks, so that its one fault reaches the later ones.</summary>
    private static readonly JsonElement Sound = JsonElement.Parse("""
        { "tones": [{ "frequencyHz": 23000, "currentA": 1e-5 }], "frequencyHz": 23000, "currentA": 1e-5, "kind": "square",
          "fromHz": 10000, "toHz": 20000, "points": 2, "levelV": 0.05, "uncalibrated": true, "noPersonConnected": true,
          "sourcePlus": 1, "sourceMinus": 4, "sensePlus": 2, "senseMinus": 3, "purpose": "chestImpedance", "validDays": 30,
          "patterns": [{ "sourcePlus": 1, "sourceMinus": 4, "sensePlus": 2, "senseMinus": 3 }], "text": "a b", "reason": "a b" }
        """);

    private static readonly Dictionary<string, string> TakesThePlaceOf = new()
    {
        ["sites"] = "modules",
        ["excitation"] = "tones",
        ["sweep"] = "tones",
        ["waveform"] = "tones",
        ["levelA"] = "levelV",
    };

    /// <summary>A sound body but for one part, which is picked among all that the schema has.</summary>
    public string Body(JsonElement schema)
    {
        var parts = PartsOf(schema).ToList();
        return Json(schema, parts[random.Next(parts.Count)], Pick(modules)) ?? "";
    }

    /// <summary>For a path or a query, where a line holds at most 8 kB.</summary>
    public string Parameter(JsonElement schema) =>
        Uri.EscapeDataString(Is(schema, "number") || Is(schema, "integer")
            ? Pick([.. Numbers, double.NaN.ToString(CultureInfo.InvariantCulture), "a b"])
            : Pick([.. Texts.Where(text => text.Length is > 0 and < 100 && !text.Contains('\0')), new('?', 600)]));

    private static bool Is(JsonElement schema, string type) =>
        schema.TryGetProperty("type", out var types) && types.GetRawText().Contains(type, StringComparison.Ordinal);

    /// <summary>The path to every value in the schema. An empty step stands for a list's item.</summary>
    private IEnumerable<string[]> PartsOf(JsonElement schema) => ChildrenOf(schema)
        .SelectMany(child => PartsOf(child.Value).Select(string[] (rest) => [child.Key, .. rest])).Append([]);

    private Dictionary<string, JsonElement> ChildrenOf(JsonElement schema) =>
        Resolved(schema).TryGetProperty("properties", out var properties)
            ? properties.EnumerateObject().ToDictionary(property => property.Name, property => property.Value)
            : Resolved(schema).TryGetProperty("items", out var items) ? new() { [""] = items } : [];

    /// <summary>Null leaves the value out.</summary>
    private string? Json(JsonElement schema, string[] path, string module)
    {
        if (path is [])
        {
            return Faulty(Resolved(schema));
        }

        var children = ChildrenOf(schema);
        var inner = Json(children[path[0]], path[1..], module);
        string? ValueOf(string key) => key switch
        {
            _ when key == path[0] => inner,
            _ when key == TakesThePlaceOf.GetValueOrDefault(path[0]) => null,
            "module" or "meter" => $"\"{module}\"",
            "modules" => $"[\"{module}\"]",
            _ => Sound.TryGetProperty(key, out var value) ? value.GetRawText() : null,
        };
        var members = children.Keys.Where(key => ValueOf(key) is not null).Select(key => $"\"{key}\":{ValueOf(key)}");
        return path[0] == "" ? $"[{inner}]" : $"{{{string.Join(',', members)}}}";
    }

    private string? Faulty(JsonElement schema) => random.Next(8) switch
    {
        0 => null,
        1 => "null",
        2 => Pick(OtherTypes),
        _ when Is(schema, "number") || Is(schema, "integer") => Pick(Numbers),
        _ when schema.TryGetProperty("enum", out var choices) => choices[random.Next(choices.GetArrayLength())].GetRawText(),
        _ when Is(schema, "boolean") => Pick(["true", "false"]),
        _ when Is(schema, "array") => Pick(["[]", "[null]", "[{}]"]),
        _ => Is(schema, "object") ? "{}" : JsonSerializer.Serialize(Pick(Texts)),
    };

    private string Pick(string[] choices) => choices[random.Next(choices.Length)];

    private JsonElement Resolved(JsonElement schema) =>
        schema.TryGetProperty("$ref", out var reference)
            ? Resolved(reference.GetString()!.Split('/').Skip(1).Aggregate(document, (parent, name) => parent.GetProperty(name)))
        : schema.TryGetProperty("oneOf", out var choices) ? Resolved(choices.EnumerateArray().First(each => !Is(each, "null")))
        : schema;
}
