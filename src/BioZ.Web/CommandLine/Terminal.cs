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

    private static bool _showsProgress;

    public static Option<bool> JsonOption { get; } = new("--json") { Description = "Print one JSON document.", Recursive = true };

    public static void Print(this ParseResult call, object json, Func<string> text)
    {
        Progress("");
        Console.WriteLine(call.GetValue(JsonOption) ? JsonSerializer.Serialize(json, Json) : Plain(text()));
    }

    public static void Warn(string sentence) => Error($"Warning: {sentence}");

    public static void Error(string sentence)
    {
        Progress("");
        Console.Error.WriteLine(Plain(sentence));
    }

    /// <summary>Rewrites the progress line; an empty text clears it, and so does any other output.</summary>
    public static void Progress(string text)
    {
        if (!Console.IsErrorRedirected && (text != "" || _showsProgress))
        {
            _showsProgress = text != "";
            Console.Error.Write($"\r\e[K{Plain(text)}");
        }
    }

    /// <summary>Takes the share that is done, however often, and shows it as progress.</summary>
    public static Action<double> Percentage(string doing)
    {
        var shown = -1;
        return share =>
        {
            if ((int)(100 * share) != shown)
            {
                shown = (int)(100 * share);
                Progress($"{doing}: {shown} %");
            }
        };
    }

    /// <summary>Names come from other people and from devices, and a terminal would obey their control characters.</summary>
    public static string Plain(string text) => string.Concat(text.Replace("\r\n", "\n", StringComparison.Ordinal)
        .Select(letter => char.IsControl(letter) && letter is not ('\n' or '\t') ? '\uFFFD' : letter));
}
