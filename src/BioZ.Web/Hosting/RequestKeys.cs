using System.Reflection;
using System.Text.Json;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.Extensions.Options;

namespace BioZ.Web.Hosting;

/// <summary>
/// Holds every API request's keys, in its JSON body and its query, against what its route takes, so that none is dropped in
/// silence. A route that <see cref="SwitchesCurrentOn"/> refuses a stray key; any other names it in the reply.
/// </summary>
internal sealed class RequestKeys(RequestDelegate next, IOptions<JsonOptions> json, AuditLog audit, EndpointDataSource routes)
{
    private JsonSerializerOptions Json => json.Value.SerializerOptions;

    public Task InvokeAsync(HttpContext http) =>
        !http.Request.Path.StartsWithSegments("/api") || RouteOf(http) is not { } route ? next(http)
        : route.Metadata.GetMetadata<SwitchesCurrentOn>() is { } current ? SwitchOnAsync(http, route, current)
        : TakesRawRequest(route) ? next(http)
        : BodyTypeOf(route) is null ? WithoutBodyAsync(http, route)
        : WithBodyAsync(http, route);

    private static Type? BodyTypeOf(Endpoint route) => route.Metadata.GetMetadata<IAcceptsMetadata>()?.RequestType;

    /// <summary>Such a route reads a file from the body, and checks it and the query itself.</summary>
    private static bool TakesRawRequest(Endpoint route) => route.Metadata.GetMetadata<MethodInfo>()?.GetParameters()
        .Select(parameter => parameter.ParameterType).Intersect([typeof(HttpRequest), typeof(HttpContext)]).Any() != false;

    private static IEnumerable<StrayKey> StrayQueryKeys(HttpContext http, Endpoint route)
    {
        List<string> known = [.. route.Metadata.GetOrderedMetadata<IParameterBindingMetadata>()
            .Where(parameter => parameter.HasTryParse || parameter.ParameterInfo.ParameterType == typeof(string))
            .Select(parameter => parameter.Name).Except(http.Request.RouteValues.Keys)];
        return http.Request.Query.Keys.Except(known, StringComparer.OrdinalIgnoreCase)
            .Select(key => new StrayKey(key, IsRepeated: false, known));
    }

    private Endpoint? RouteOf(HttpContext http) => http.GetEndpoint() as RouteEndpoint ?? FindTurnedAway(http.Request);

    // Routing turns a body that is not labelled as JSON away before it picks a route. That refusal must be audited too.
    private RouteEndpoint? FindTurnedAway(HttpRequest request) => routes.Endpoints.OfType<RouteEndpoint>().FirstOrDefault(route =>
        route.Metadata.GetMetadata<SwitchesCurrentOn>() is not null
        && route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods.Contains(request.Method) == true
        && string.Equals(
            route.RoutePattern.RawText?.TrimEnd('/'), request.Path.Value?.TrimEnd('/'), StringComparison.OrdinalIgnoreCase));

    private async Task SwitchOnAsync(HttpContext http, Endpoint route, SwitchesCurrentOn current)
    {
        var actor = http.RequestServices.GetRequiredService<Actor>();
        JsonBody? body = null;
        try
        {
            body = await JsonBody.ReadAsync(http.Request);
            actor.Require(Roles.Operator, current.Doing);
            await (BodyTypeOf(route) is { } type
                ? NameInReplyAsync(http, RefuseStrayKeys(await body.ParseAsync(), type, StrayQueryKeys(http, route), current))
                : WithoutBodyAsync(http, route));
        }
        catch (Exception failure)
        {
            var cause = failure is BadHttpRequestException bad ? new FormatException(Unreadable.Explain(bad, http)) : failure;
            audit.AppendRefusalOnce(actor, current.Doing, cause, new { body = body?.Excerpt });
            throw;
        }
    }

    /// <summary>Gives the stray keys that the route tolerates, if there are no others and the body can be read.</summary>
    private IReadOnlyList<StrayKey> RefuseStrayKeys(
        JsonElement fields, Type type, IEnumerable<StrayKey> inQuery, SwitchesCurrentOn current)
    {
        var inspection = new JsonInspection(fields, type, Json);
        var body = inspection is { Fault: null, StrayKeys: not [] } ? fields.Deserialize(type, Json) : null;
        var refused = inspection.StrayKeys.Where(key => key.IsRepeated || !current.Tolerates(body, key.Path)).Concat(inQuery);

        // A misspelt key also leaves the right one missing, and is the more useful thing to name.
        return (refused.FirstOrDefault()?.Objection() ?? inspection.Fault) is { } objection
            ? throw new InvalidRequestException(objection)
            : inspection.StrayKeys;
    }

    private async Task WithBodyAsync(HttpContext http, Endpoint route)
    {
        var (accepts, body) = (route.Metadata.GetRequiredMetadata<IAcceptsMetadata>(), await JsonBody.ReadAsync(http.Request));
        var fields = body.IsEmpty && accepts.IsOptional ? JsonElement.Parse("null") : await body.ParseAsync();
        var inspection = fields.ValueKind == JsonValueKind.Null && accepts.IsOptional
            ? null
            : new JsonInspection(fields, accepts.RequestType!, Json);
        await (inspection?.Fault is { } fault
            ? throw new InvalidRequestException(fault)
            : NameInReplyAsync(http, [.. inspection?.StrayKeys ?? [], .. StrayQueryKeys(http, route)]));
    }

    // A body that the route does not take is read only after the route has run, so that nothing in it can hold up a STOP.
    private Task WithoutBodyAsync(HttpContext http, Endpoint route) =>
        !http.Request.HasJsonContentType() || HttpMethods.IsGet(http.Request.Method)
            ? NameInReplyAsync(http, [.. StrayQueryKeys(http, route)])
            : IgnoredKeys.NameInReplyAsync(http, next, async () =>
                (await KeysOfUnwantedBodyAsync(http)).Concat(StrayQueryKeys(http, route)).Select(key => key.Path));

    private async Task<IReadOnlyList<StrayKey>> KeysOfUnwantedBodyAsync(HttpContext http)
    {
        try
        {
            var body = await JsonBody.ReadAsync(http.Request);
            return body.IsEmpty ? [] : new JsonInspection(await body.ParseAsync(), typeof(NoKeys), Json).StrayKeys;
        }
        catch (Exception failure) when (failure is InvalidRequestException or BadHttpRequestException)
        {
            // The route has done its work, so its reply must not turn into a refusal.
            return [];
        }
    }

    private Task NameInReplyAsync(HttpContext http, IReadOnlyList<StrayKey> keys) => keys is []
        ? next(http)
        : IgnoredKeys.NameInReplyAsync(http, next, () => Task.FromResult(keys.Select(key => key.Path)));

    internal sealed record NoKeys;
}
