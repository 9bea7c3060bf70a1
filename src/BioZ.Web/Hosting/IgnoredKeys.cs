using System.Text.Json;
using System.Text.Json.Nodes;

namespace BioZ.Web.Hosting;

/// <summary>Names in a reply the keys of its request that had no effect.</summary>
internal static class IgnoredKeys
{
    public const string Header = "BioZ-Ignored-Keys";
    public const string Field = "ignoredKeys";

    // Keeps the header within what proxies pass on.
    private const int MaxNamed = 20;
    private const int MaxHeaderLength = 2000;

    /// <summary>Runs the route. The keys go into a header and, unless the request is a GET, into the reply's JSON.</summary>
    /// <param name="findAsync">Is called once the route has run, or for a GET before.</param>
    public static async Task NameInReplyAsync(HttpContext http, RequestDelegate next, Func<Task<IEnumerable<string>>> findAsync)
    {
        var response = http.Response;
        if (HttpMethods.IsGet(http.Request.Method))
        {
            // A download can be larger than memory, and is the same file whoever asks for it.
            NameInHeader(response, await findAsync());
            await next(http);
            return;
        }

        var connection = response.Body;
        using var held = new MemoryStream();
        try
        {
            response.Body = held;
            await next(http);
        }
        finally
        {
            response.Body = connection;
        }

        var (reply, keys) = (held.ToArray(), NameInHeader(response, await findAsync()));
        if (keys.Count > 0 && FieldsOf(response, reply) is { } fields)
        {
            fields[Field] = JsonSerializer.SerializeToNode(keys);
            response.ContentLength = null;
            await response.WriteAsJsonAsync(fields);
        }
        else if (reply.Length > 0)
        {
            await connection.WriteAsync(reply, http.RequestAborted);
        }
    }

    private static List<string> NameInHeader(HttpResponse response, IEnumerable<string> keys)
    {
        List<string> named = [.. keys.Distinct().Take(MaxNamed)];
        if (named.Count > 0)
        {
            var text = string.Join(", ", named.Select(Uri.EscapeDataString));
            response.Headers[Header] = text[..Math.Min(text.Length, MaxHeaderLength)];
        }

        return named;
    }

    /// <summary>Null if the reply has no room for another field.</summary>
    private static JsonObject? FieldsOf(HttpResponse response, byte[] reply) =>
        response.StatusCode is StatusCodes.Status204NoContent or >= StatusCodes.Status300MultipleChoices ? null
        : reply is [] ? []
        : response.ContentType?.StartsWith("application/json", StringComparison.Ordinal) == true
            ? JsonNode.Parse(reply) as JsonObject
            : null;
}
