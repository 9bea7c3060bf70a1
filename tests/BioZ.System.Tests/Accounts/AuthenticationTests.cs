using System.Net;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.SystemTests.Browser;
using BioZ.Web.Accounts;
using Microsoft.Data.Sqlite;

namespace BioZ.SystemTests.Accounts;

public sealed class AuthenticationTests
{
    [Fact]
    public async Task A_running_server_follows_tokens_made_and_revoked_beside_it()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        string[] data = ["--data", dashboard.DataRoot];

        using var client =
            dashboard.Client((await BiozProcess.RunAsync(["token", "create", "--role", "operator", .. data])).Output);
        Assert.Equal("""{"name":"(token 1)","roles":["operator"]}""", await client.GetStringAsync("/api/v1/me"));

        Assert.Contains("revoked", (await BiozProcess.RunAsync(["token", "revoke", "1", .. data])).Output);
        await Eventually.Holds(async () => (await client.GetAsync("/api/v1/me")).StatusCode == HttpStatusCode.Unauthorized);
    }

    [Fact]
    public async Task Cookies_and_tokens_work_while_the_database_can_be_neither_read_nor_written()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var script = dashboard.Client(Roles.Reviewer);
        using var browser = dashboard.Client();
        await browser.GetAsync(dashboard.Get<SignInLinks>().Create("ann", Roles.Operator));
        await script.GetStringAsync("/api/v1/me");

        await using var other = new SqliteConnection($"Data Source={dashboard.Get<DataFolder>().DatabasePath};Pooling=false");
        other.Open();
        await using var block = other.CreateCommand();
        block.CommandText = "ALTER TABLE SignIns RENAME TO Gone; ALTER TABLE ApiTokens RENAME TO GoneToo; BEGIN IMMEDIATE";
        block.ExecuteNonQuery();
        await dashboard.Get<AccessList>().RefreshAsync();

        Assert.Contains("reviewer", await script.GetStringAsync("/api/v1/me"));
        Assert.Contains("operator", await browser.GetStringAsync("/api/v1/me"));
    }

    [Fact]
    public async Task A_sign_in_link_works_in_several_browsers_and_returns_only_to_this_site()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        var link = dashboard.Get<SignInLinks>().Create("ann", Roles.Reviewer);
        (string, string)[] returns =
        [
            ("/audit?search=x", "/audit?search=x"), ("//other.test", "/"), ("/\\other.test", "/"),
            ("https://other.test", "/"), ("/\t/x", "/"),
        ];

        foreach (var (asked, expected) in returns)
        {
            using var browser = dashboard.Client();
            using var response = await browser.GetAsync($"{link}&returnUrl={Uri.EscapeDataString(asked)}");
            Assert.Equal(expected, response.Headers.Location?.OriginalString);
            Assert.Contains("ann", await browser.GetStringAsync("/api/v1/me"));
        }

        using var guesser = dashboard.Client();
        await guesser.GetAsync(link[..^1]);
        Assert.Equal(HttpStatusCode.Unauthorized, (await guesser.GetAsync("/api/v1/me")).StatusCode);
    }

    [Fact]
    public async Task A_flood_of_sign_ins_is_cut_off_but_the_page_still_opens()
    {
        await using var dashboard = await TestDashboard.StartAsync();
        using var client = dashboard.Client();
        var statuses = new List<HttpStatusCode>();
        while (statuses.Count < 31)
        {
            statuses.Add((await client.PostAsync("/account/sign-in", new FormUrlEncodedContent([]))).StatusCode);
        }

        Assert.Equal(30, statuses.IndexOf(HttpStatusCode.TooManyRequests));
        Assert.Contains("Sign in", await client.GetStringAsync("/account/sign-in"));
    }
}
