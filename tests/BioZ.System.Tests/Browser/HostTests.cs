using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using BioZ.Impedance;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using Microsoft.Extensions.DependencyInjection;

namespace BioZ.SystemTests.Browser;

public sealed partial class HostTests
{
    [Fact]
    public async Task A_stranger_gets_only_health_sign_in_and_static_files()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var stranger = dashboard.Client();
        using var wrong = dashboard.Client("wrong");

        Assert.Equal("ok", await stranger.GetStringAsync("/healthz"));
        Assert.Contains("Sign in", await stranger.GetStringAsync("/account/sign-in"));
        Assert.EndsWith("/account/sign-in?returnUrl=%2Faudit", (await stranger.GetAsync("/audit")).Headers.Location?.ToString());
        foreach (var route in new[] { "/api/v1/audit", "/api/v1/none", "/openapi/v1.json", "/hubs/live/negotiate", "/_blazor" })
        {
            await ProblemAsync(stranger.GetAsync(route), HttpStatusCode.Unauthorized);
            await ProblemAsync(wrong.PostAsync(route, null), HttpStatusCode.Unauthorized);
        }
    }

    [Fact]
    public async Task Pages_link_only_to_files_that_have_a_body_and_the_api_describes_itself()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var reviewer = dashboard.Client(Roles.Reviewer);
        using var stranger = dashboard.Client();

        using var page = await reviewer.GetAsync("/audit");
        var files = LinkedFile().Matches(await page.Content.ReadAsStringAsync()).Select(match => match.Groups[1].Value).ToList();

        Assert.StartsWith("default-src 'self';", page.Headers.GetValues("Content-Security-Policy").Single());
        Assert.InRange(files.Count, 9, 99);
        await Assert.AllAsync(files, async file => Assert.True((await stranger.GetStringAsync(file)).Length > 100, file));
        Assert.True((await reviewer.GetFromJsonAsync<JsonElement>("/openapi/v1.json")).GetProperty("paths")
            .TryGetProperty("/api/v1/audit", out _));
    }

    [Fact]
    public async Task Failures_become_problem_details_and_a_defect_tells_nothing()
    {
        Exception failure = null!;
        await using var dashboard = await TestDashboard.StartAsync(options => options with
        {
            ConfigureServices = services => services.AddTransient<AuditReader>(_ => throw failure),
        });
        using var client = dashboard.Client(Roles.Reviewer);
        (Exception, int)[] cases =
        [
            (new InvalidRequestException("Why."), 400), (new FormatException("Why."), 400),
            (new InvalidDataException("Why."), 400),
            (new ForbiddenException("Why."), 403), (new NotFoundException("Why."), 404),
            (new SafetyRefusalException("Why."), 422),
            (new IOException("Why."), 503), (new TimeoutException("Why."), 503), (new InvalidOperationException("Why."), 500),
        ];

        foreach (var (thrown, status) in cases)
        {
            failure = thrown;
            Assert.Equal(
                status != 500, (await ProblemAsync(client.GetAsync("/api/v1/audit"), (HttpStatusCode)status)).Contains("Why."));
        }
    }

    [Fact]
    public async Task A_foreign_host_or_origin_and_a_form_without_its_token_are_refused()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var client = dashboard.Client(Roles.Admin);
        using var form = new FormUrlEncodedContent([new("returnUrl", "/")]);

        using var rebound = await client.SendAsync(new(HttpMethod.Get, "/healthz") { Headers = { Host = "rebound.test" } });
        Assert.Equal(HttpStatusCode.BadRequest, rebound.StatusCode);
        var otherPort = new HttpRequestMessage(HttpMethod.Post, "/_blazor/negotiate")
        {
            Headers = { { "Origin", "http://127.0.0.1:1" } },
        };
        await ProblemAsync(client.SendAsync(otherPort), HttpStatusCode.Forbidden);
        Assert.Contains(
            "anti-forgery", await ProblemAsync(client.PostAsync("/account/sign-out", form), HttpStatusCode.BadRequest));
    }

    private static async Task<string> ProblemAsync(Task<HttpResponseMessage> asked, HttpStatusCode status)
    {
        using var response = await asked;
        Assert.Equal(
            (status, "application/problem+json"), (response.StatusCode, response.Content.Headers.ContentType?.MediaType));
        return await response.Content.ReadAsStringAsync();
    }

    [GeneratedRegex("""(?:src|href)="([^"]+\.(?:js|css|svg))" ?""")]
    private static partial Regex LinkedFile();
}
