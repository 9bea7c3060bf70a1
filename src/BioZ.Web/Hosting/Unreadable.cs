using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Http.Features;

namespace BioZ.Web.Hosting;

/// <summary>Plain sentences for requests that the framework turns away. Its own messages speak of C# parameters.</summary>
internal static partial class Unreadable
{
    public static string Explain(BadHttpRequestException failure, HttpContext http) => failure switch
    {
        { InnerException: AntiforgeryValidationException } =>
            "The form's anti-forgery token is missing or stale. Reload the page and try again.",
        { StatusCode: StatusCodes.Status400BadRequest } when Parameter().Match(failure.Message) is { Success: true } parameter =>
            $"Give the parameter '{JsonNamingPolicy.CamelCase.ConvertName(parameter.Groups["name"].Value)}' once, "
            + $"as {Expected(parameter.Groups["type"].Value)}.",
        _ => Explain(failure.StatusCode, http),
    };

    public static string Explain(int status, HttpContext http) => status switch
    {
        StatusCodes.Status404NotFound => "Nothing is at this address. /openapi/v1.json lists the routes.",
        StatusCodes.Status405MethodNotAllowed => "This route does not take that method. /openapi/v1.json lists those it takes.",
        StatusCodes.Status408RequestTimeout => "The request's body arrived too slowly. Send it again.",
        StatusCodes.Status413PayloadTooLarge =>
            $"The body is larger than the {http.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize:N0} bytes "
            + "that this route takes. Send less.",
        StatusCodes.Status415UnsupportedMediaType =>
            "The body must be JSON in UTF-8. Send it with the header 'Content-Type: application/json'.",
        _ => "The request is incomplete or malformed. Compare it with /openapi/v1.json, and send it again.",
    };

    private static string Expected(string type) => type.ToLowerInvariant() switch
    {
        "int" or "long" => "a whole number",
        "double" => "a number",
        "bool" => "true or false",
        "string" => "text",
        "datetime" or "datetimeoffset" => "a time such as 2026-01-31T14:30:00Z",
        "dateonly" => "a date such as 2026-01-31",
        _ => "/openapi/v1.json describes it",
    };

    [GeneratedRegex("""^(?:Failed to bind|Required) parameter "(?:Nullable<)?(?<type>\w+)\S* (?<name>\w+)"[ ]""")]
    private static partial Regex Parameter();
}
