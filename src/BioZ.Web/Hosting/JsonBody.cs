using System.Text;
using System.Text.Json;
using BioZ.Impedance;

namespace BioZ.Web.Hosting;

/// <summary>A request's body, read into memory so that it can be looked at before the route binds it.</summary>
internal sealed class JsonBody(HttpRequest request, byte[] bytes)
{
    private const int MaxExcerptBytes = 20_000;

    public bool IsEmpty => bytes.Length == 0;

    /// <summary>Its start as it came, for the audit log.</summary>
    public string Excerpt => Encoding.UTF8.GetString(bytes, 0, Math.Min(bytes.Length, MaxExcerptBytes));

    /// <exception cref="BadHttpRequestException">It is beyond the route's limit, or was cut off.</exception>
    public static async Task<JsonBody> ReadAsync(HttpRequest request)
    {
        using var copy = new MemoryStream();
        await request.Body.CopyToAsync(copy, request.HttpContext.RequestAborted);
        var body = new JsonBody(request, copy.ToArray());
        body.Rewind();
        return body;
    }

    /// <summary>Reads it as the framework will, in the character set that the request names.</summary>
    public async Task<JsonElement> ParseAsync()
    {
        try
        {
            return IsEmpty
                ? throw new InvalidRequestException("The request has no body. Send a JSON object, as /openapi/v1.json describes.")
                : await request.ReadFromJsonAsync<JsonElement>();
        }
        catch (JsonException failure)
        {
            throw new InvalidRequestException(
                $"The body is not valid JSON at line {failure.LineNumber + 1}, byte {failure.BytePositionInLine + 1}. "
                + "Check its quotes, commas and brackets.");
        }
        catch (InvalidOperationException failure)
        {
            throw new BadHttpRequestException(failure.Message, StatusCodes.Status415UnsupportedMediaType, failure);
        }
        finally
        {
            Rewind();
        }
    }

    private void Rewind() => request.Body = new MemoryStream(bytes, writable: false);
}
