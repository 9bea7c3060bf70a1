using System.Data.Common;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using Microsoft.AspNetCore.Diagnostics;

namespace BioZ.Web.Hosting;

/// <summary>How a failure reaches an HTTP client: problem details with one sentence.</summary>
internal static partial class Problems
{
    /// <summary>Null for a defect, whose message is not meant for users.</summary>
    public static int? StatusOf(Exception failure) => failure switch
    {
        BadHttpRequestException bad => bad.StatusCode,
        InvalidRequestException or FormatException or InvalidDataException => StatusCodes.Status400BadRequest,
        ForbiddenException => StatusCodes.Status403Forbidden,
        NotFoundException => StatusCodes.Status404NotFound,
        ControlConflictException => StatusCodes.Status409Conflict,
        StaleEditException => StatusCodes.Status412PreconditionFailed,
        SafetyRefusalException => StatusCodes.Status422UnprocessableEntity,
        IOException or TimeoutException or DbException => StatusCodes.Status503ServiceUnavailable,
        _ => null,
    };

    /// <summary>What to tell the user. A defect is logged instead of shown.</summary>
    public static string Describe(Exception failure, ILogger logger)
    {
        if (StatusOf(failure) is not null)
        {
            return failure.Message;
        }

        LogDefect(logger, failure);
        return "BioZ failed unexpectedly. The server's log has the details.";
    }

    public static bool IsForScripts(this HttpRequest request) =>
        request.IsForLiveConnection() || request.Path.StartsWithSegments("/api") || request.Path.StartsWithSegments("/openapi");

    public static bool IsForLiveConnection(this HttpRequest request) =>
        request.Path.StartsWithSegments("/hubs") || request.Path.StartsWithSegments("/_blazor");

    public static async Task CatchAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
        }
        catch (Exception failure) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            // A download that failed early must not be saved as if it were the file.
            http.Response.Headers.ContentDisposition = default;
            http.Response.ContentLength = null;
            var detail = failure is BadHttpRequestException unreadable
                ? Unreadable.Explain(unreadable, http)
                : Describe(failure, http.RequestServices.GetRequiredService<ILogger<Dashboard>>());
            await Results.Problem(detail, statusCode: StatusOf(failure)).ExecuteAsync(http);
        }
    }

    /// <summary>Gives a body to an error that has none.</summary>
    public static Task ExplainStatusAsync(StatusCodeContext context)
    {
        var http = context.HttpContext;
        var status = http.Response.StatusCode;
        var wantsPage = !http.Request.IsForScripts()
            && http.Request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal);
        var answer = status switch
        {
            StatusCodes.Status404NotFound when wantsPage => Results.LocalRedirect("/not-found"),
            StatusCodes.Status401Unauthorized =>
                Results.Problem(
                    "Send a valid token as 'Authorization: Bearer TOKEN'. 'bioz token create' makes one.", statusCode: status),
            StatusCodes.Status429TooManyRequests => Results.Problem("Too many attempts. Wait a minute.", statusCode: status),
            StatusCodes.Status403Forbidden or >= StatusCodes.Status500InternalServerError => Results.Problem(statusCode: status),
            _ => Results.Problem(Unreadable.Explain(status, http), statusCode: status),
        };
        return answer.ExecuteAsync(http);
    }

    [LoggerMessage(LogLevel.Error, "An operation failed unexpectedly.")]
    private static partial void LogDefect(ILogger logger, Exception failure);
}
