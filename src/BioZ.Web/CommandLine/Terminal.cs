using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace BioZ.Web.CommandLine;

/// <summary>Results go to standard output, as text or JSON; warnings and progress go to standard error.</summary>
internal static class Terminal
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static Option<bool> JsonOption { get; } = new("--json") { Description = "Print one JSON document.", Recursive = true };

    public static void Print(this ParseResult call, object json, Func<string> text) =>
        Console.WriteLine(call.GetValue(JsonOption) ? JsonSerializer.Serialize(json, Json) : text());

    public static void Warn(string sentence) => Console.Error.WriteLine($"Warning: {sentence}");

    /// <summary>Rewrites the progress line; an empty text clears it.</summary>
    public static void Progress(string text)
    {
        if (!Console.IsErrorRedirected)
        {
            Console.Error.Write($"\r\e[K{text}");
        }
    }
}
