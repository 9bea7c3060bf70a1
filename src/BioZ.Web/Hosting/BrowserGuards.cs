using BioZ.Storage.Accounts;

namespace BioZ.Web.Hosting;

/// <summary>Keeps other sites from acting through a signed-in browser.</summary>
internal static class BrowserGuards
{
    // MudBlazor and Plotly style elements inline, and Plotly draws its saved images through data and blob addresses.
    private const string ContentSecurityPolicy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; " +
        "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";

    public static Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var headers = http.Response.Headers;
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "same-origin";

        // SameSite cookies do not tell one port of a host from another, and WebSockets carry no anti-forgery token.
        var origin = http.Request.Headers.Origin.ToString();
        return origin == "" || origin.EndsWith($"://{http.Request.Host}", StringComparison.OrdinalIgnoreCase)
            ? next(http)
            : throw new ForbiddenException("This request came from another site. Behind a proxy, forward the Host header.");
    }
}
