using System.Net;
using System.Net.Sockets;
using System.Text;

namespace BioZ.Lxi.Serving;

/// <summary>As much HTTP as a device's two read-only pages need: one request a connection.</summary>
internal static class WebService
{
    private const int MaxRequestLength = 16 * 1024;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <param name="find">The media type and text at a path, or null.</param>
    public static async Task ServeAsync(
        NetworkStream stream, Func<string, (string Type, string Text)?> find, Func<CancellationToken, Task> ready,
        CancellationToken cancel)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        patience.CancelAfter(Patience);
        var (request, length) = (new byte[MaxRequestLength], 0);
        while (!HasEmptyLine(request.AsSpan(0, length)) && length < request.Length)
        {
            length += await stream.ReadAtLeastAsync(request.AsMemory(length), 1, throwOnEndOfStream: true, patience.Token);
        }

        await ready(patience.Token);
        var words = Encoding.Latin1.GetString(request, 0, length).Split(' ', 3);
        var (status, (type, text)) = words switch
        {
            ["GET" or "HEAD", var target, _] when find(target.Split('?')[0]) is { } page => ("200 OK", page),
            ["GET" or "HEAD", _, _] => ("404 Not Found", ("text/plain", "There is no such page.")),
            _ => ("405 Method Not Allowed", ("text/plain", "These pages can only be read.")),
        };
        var head = FormattableString.Invariant(
            $"HTTP/1.1 {status}\r\nContent-Type: {type}; charset=utf-8\r\nContent-Length: {Encoding.UTF8.GetByteCount(text)}\r\n")
            + "Allow: GET, HEAD\r\nCache-Control: no-store\r\nConnection: close\r\n\r\n";
        await stream.WriteAsync(Encoding.UTF8.GetBytes(words[0] == "HEAD" ? head : head + text), patience.Token);
    }

    public static string WelcomePage(string title, IEnumerable<(string Name, string Value)> facts) => $$"""
        <!DOCTYPE html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width">
        <title>{{WebUtility.HtmlEncode(title)}}</title>
        <style>
          :root { color-scheme: light dark; font: 16px/1.6 system-ui, sans-serif; }
          body { max-width: 44rem; margin: 3rem auto; padding: 0 1rem; }
          th { text-align: left; padding-right: 2rem; white-space: nowrap; vertical-align: top; }
        </style>
        <h1>{{WebUtility.HtmlEncode(title)}}</h1>
        <table>
        {{string.Join('\n', facts.Select(Row))}}
        </table>
        <p><a href="/lxi/identification">Identification document</a>
        </html>
        """;

    private static string Row((string Name, string Value) fact) =>
        $"<tr><th>{WebUtility.HtmlEncode(fact.Name)}<td>{WebUtility.HtmlEncode(fact.Value)}";

    private static bool HasEmptyLine(ReadOnlySpan<byte> head) => head.IndexOf("\n\r\n"u8) >= 0 || head.IndexOf("\n\n"u8) >= 0;
}
