using System.Net;
using System.Net.Http.Json;
using System.Reflection;
using System.Text.RegularExpressions;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Live;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticAssets;

namespace BioZ.SystemTests.Safety;

[Quick]
public partial class RoleTests
{
    private static readonly string[] OpenToAll =
        ["/account/first-admin", "/account/link", "/account/sign-in", "/healthz"];

    /// <summary>Who may call each route that is not a GET. One that is missing here fails the walk; every role may GET.</summary>
    private static readonly Dictionary<string, Roles> Changes = new()
    {
        ["POST /stop"] = Roles.Any,
        ["POST /account/sign-out"] = Roles.Any,
        ["POST /api/v1/stop"] = Roles.Any,
        ["POST /api/v1/runs"] = Roles.Operator,
        ["PUT /api/v1/runs/current"] = Roles.Operator,
        ["POST /api/v1/runs/current/resume"] = Roles.Operator,
        ["POST /api/v1/runs/current/marks"] = Roles.Operator,
        ["POST /api/v1/lead-tests"] = Roles.Operator,
        ["POST /api/v1/recordings"] = Roles.Operator,
        ["POST /api/v1/recordings/current/stop"] = Roles.Operator,
        ["POST /api/v1/control/request"] = Roles.Operator,
        ["POST /api/v1/control/hand-over"] = Roles.Operator,
        ["POST /api/v1/control/take"] = Roles.Operator,
        ["POST /api/v1/control/release"] = Roles.Operator,
        ["POST /api/v1/alarms/{id}/acknowledge"] = Roles.Operator,
        ["POST /api/v1/modules"] = Roles.Operator,
        ["PUT /api/v1/modules/{module}/label"] = Roles.Operator,
        ["DELETE /api/v1/modules/{module}"] = Roles.Operator,
        ["POST /api/v1/plans"] = Roles.Any,
        ["POST /api/v1/contact-checks"] = Roles.Operator,
        ["POST /api/v1/protocols"] = Roles.Operator,
        ["POST /api/v1/protocols/{id:long}/archive"] = Roles.Operator,
        ["POST /api/v1/calibrations"] = Roles.Operator,
        ["POST /api/v1/calibrations/current/continue"] = Roles.Operator,
        ["POST /api/v1/calibrations/current/cancel"] = Roles.Operator,
        ["POST /api/v1/calibrations/{id:long}/approve"] = Roles.Admin,
        ["POST /api/v1/calibrations/{id:long}/retire"] = Roles.Admin,
        ["PUT /api/v1/calibrations/policy"] = Roles.Admin,
        ["POST /api/v1/sessions/{id}/recompute"] = Roles.Operator | Roles.Admin,
        ["POST /api/v1/sessions/import"] = Roles.Operator | Roles.Admin,
        ["DELETE /api/v1/sessions/{id}"] = Roles.Admin,
        ["POST /api/v1/spectra"] = Roles.Operator,
        ["POST /api/v1/meters/pick"] = Roles.Operator,
        ["POST /api/v1/meters/sweeps"] = Roles.Operator,
        ["POST /api/v1/meters/sweeps/current/finish"] = Roles.Operator,
        ["POST /api/v1/meters/forget"] = Roles.Operator,
    };

    [Fact]
    public async Task Every_route_admits_exactly_its_roles_and_no_one_without_a_token()
    {
        await using var running = await RunningLab.StartAsync();
        var routes = running.Dashboard.Get<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            .Where(route => route.Metadata.GetMetadata<StaticAssetDescriptor>() is null && route.Order < int.MaxValue)
            .ToLookup(route => route.Metadata.GetMetadata<IAllowAnonymous>() is not null);
        Assert.Equal(OpenToAll, routes[true].Select(PathOf).Distinct().Order());

        List<string> wrong = [];
        foreach (var role in new[] { Roles.None, Roles.Reviewer, Roles.Admin, Roles.Operator })
        {
            using var client = role == Roles.None ? running.Dashboard.Client() : running.Dashboard.Client(role);
            foreach (var (route, method) in routes[false].SelectMany(route => MethodsOf(route).Select(method => (route, method))))
            {
                var name = $"{method} {PathOf(route)}";
                var allowed = method == "GET" || !IsOurs(route) ? Roles.Any : Changes.GetValueOrDefault(name);

                // Well-formed enough for every route to get as far as its operation.
                var address = $"{Parameter().Replace(PathOf(route), "1")}?name=file.csv";
                using var request = new HttpRequestMessage(new HttpMethod(method), address);
                request.Content = method == "GET" ? null : JsonContent.Create(new { reason = "walking the routes" });
                using var answer = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
                var isSentToSignIn =
                    answer.Headers.Location?.OriginalString.Contains("/account/sign-in", StringComparison.Ordinal) == true;
                var isRight = role == Roles.None ? answer.StatusCode == HttpStatusCode.Unauthorized || isSentToSignIn
                    : !allowed.HasFlag(role) ? answer.StatusCode == HttpStatusCode.Forbidden && allowed != Roles.None
                    : (int)answer.StatusCode is not (401 or 403 or 500);
                wrong.AddRange(isRight ? [] : [$"{name} as {role}: {(int)answer.StatusCode}"]);
            }
        }

        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
        Assert.Empty(Changes.Keys.Except(
            routes[false].SelectMany(route => MethodsOf(route).Select(method => $"{method} {PathOf(route)}"))));
    }

    [Fact]
    public async Task A_script_runs_an_experiment_and_gets_each_refusal_as_its_own_status()
    {
        await using var running = await RunningLab.StartAsync();
        using var script = running.Dashboard.Client(Roles.Operator);
        using var other = running.Dashboard.Client(Roles.Operator);
        object Body(double currentA, string? module = null) => new
        {
            modules = new[] { module ?? running.Rack.Modules[0].Address.ToString() },
            tones = new[] { new { frequencyHz = 50e3, currentA } },
            uncalibrated = true,
        };

        var unsafeStart = await script.PostAsJsonAsync("/api/v1/runs", Body(600e-6));
        Assert.Equal(HttpStatusCode.UnprocessableEntity, unsafeStart.StatusCode);
        Assert.Equal("application/problem+json", unsafeStart.Content.Headers.ContentType?.MediaType);
        Assert.Equal(
            HttpStatusCode.BadRequest, (await script.PostAsJsonAsync("/api/v1/runs", Body(1e-6, "127.0.0.1:9"))).StatusCode);
        Assert.Equal(HttpStatusCode.Created, (await script.PostAsJsonAsync("/api/v1/runs", Body(100e-6))).StatusCode);
        Assert.Equal(HttpStatusCode.Conflict, (await other.PutAsJsonAsync("/api/v1/runs/current", Body(200e-6))).StatusCode);
        Assert.Equal(
            HttpStatusCode.OK, (await script.PostAsJsonAsync("/api/v1/recordings", new { subjectCode = "S1" })).StatusCode);
        Assert.Contains("\"on\":[\"V0001\"]", await other.GetStringAsync("/api/v1/status"));
        Assert.Contains("\"output\":\"on\"", await other.GetStringAsync("/api/v1/modules"));

        Assert.Equal(HttpStatusCode.Accepted, (await other.PostAsync("/api/v1/stop", null)).StatusCode);
        await Eventually.Holds(async () =>
            (await other.GetStringAsync("/api/v1/sessions")).Contains("\"complete\"", StringComparison.Ordinal));
        Assert.False(running.Rack.Modules[0].Output.IsOn);
    }

    private static string PathOf(RouteEndpoint route) => $"/{route.RoutePattern.RawText!.Trim('/')}";

    // Pages and live connections take posts too, but change nothing by them.
    private static bool IsOurs(RouteEndpoint route) =>
        route.Metadata.GetMetadata<MethodInfo>()?.DeclaringType?.Assembly == typeof(Web.Hosting.Dashboard).Assembly;

    private static IEnumerable<string> MethodsOf(RouteEndpoint route) =>
        route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["POST"];

    [GeneratedRegex(@"\{[^}]*\}")]
    private static partial Regex Parameter();
}
