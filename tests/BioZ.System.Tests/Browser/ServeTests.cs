using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.RegularExpressions;
using BioZ.Impedance;
using BioZ.Web.Hosting;
using Microsoft.Extensions.Configuration;

namespace BioZ.SystemTests.Browser;

public sealed class ServeTests : IDisposable
{
    private readonly ScratchFolder _data = new();

    public void Dispose() => _data.Dispose();

    [Theory]
    [InlineData("Urls", "http://0.0.0.0:5080", "--behind-proxy")]
    [InlineData("Urls", "http://*:5080", "--behind-proxy")]
    [InlineData("Urls", "http://127.0.0.1:5080; http://lab.test", "--behind-proxy")]
    [InlineData("Kestrel:Endpoints:Lab:Url", "http://[::]:5080", "--behind-proxy")]
    [InlineData("Urls", "http://127.0.0.1:x", "not an address")]
    [InlineData("Urls", "http://127.0.0.1:99999", "not an address")]
    [InlineData("Urls", "http://127.0.0.1/bioz", "not an address")]
    [InlineData("Urls", "5080", "not an address")]
    [InlineData("Urls", "", "not an address")]
    [InlineData("BehindProxy", "maybe", "true or false")]
    public void A_bad_or_unprotected_address_is_refused_before_listening(string key, string value, string cure) =>
        Assert.Contains(cure, Assert.Throws<InvalidRequestException>(() => ListeningWith((key, value))).Message);

    [Fact]
    public void Https_or_a_proxy_allows_the_network()
    {
        Assert.Equal("*", ListeningWith(("Urls", "https://*:5443")).AllowedHosts);
        Assert.Equal("*", ListeningWith(("Urls", "http://0.0.0.0:5080"), ("BehindProxy", "true")).AllowedHosts);
    }

    [Fact]
    public async Task A_busy_port_is_one_sentence()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();

        var outcome = await BiozProcess.RunAsync("serve", "--urls", $"http://{taken.LocalEndpoint}", "--data", _data.Path);

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains("the port is in use", Assert.Single(outcome.Error.Trim().Split('\n')));
    }

    [Theory]
    [InlineData("""{ "Interfaces": "no such" }""", "is not a network interface")]
    [InlineData("""{ "Modules": ["127.0.0.1:x"] }""", "127.0.0.1:x")]
    [InlineData("""{ "Urls": """, "Correct the settings file")]
    public async Task A_wrong_setting_is_one_sentence(string settings, string cause)
    {
        File.WriteAllText(_data["appsettings.json"], settings);

        var outcome = await BiozProcess.RunAsync("serve", "--urls", "http://127.0.0.1:0", "--data", _data.Path);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(cause, Assert.Single(outcome.Error.Trim().Split('\n')));
    }

    [Fact]
    public async Task The_program_serves_https_from_its_settings_file()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        File.WriteAllText(_data["lab.crt"], certificate.ExportCertificatePem());
        File.WriteAllText(_data["lab.key"], key.ExportPkcs8PrivateKeyPem());
        File.WriteAllText(_data["appsettings.json"], JsonSerializer.Serialize(new
        {
            Urls = "https://127.0.0.1:0",
            Kestrel = new { Certificates = new { Default = new { Path = _data["lab.crt"], KeyPath = _data["lab.key"] } } },
        }));

        using var bioz = BiozProcess.Start("serve", "--data", _data.Path, "--json");
        var link =
            new Uri(JsonElement.Parse(await bioz.NextLineContainingAsync("url")).GetProperty("firstAdminUrl").GetString()!);
        using var client = new HttpClient(new HttpClientHandler
        {
            UseProxy = false,
            ServerCertificateCustomValidationCallback = (_, shown, _, _) => shown?.Thumbprint == certificate.Thumbprint,
        });

        Assert.Equal("https", link.Scheme);
        Assert.Contains("Create admin", await client.GetStringAsync(link));
        Assert.Contains(".top-bar", await client.GetStringAsync(new Uri(link, "/css/app.css")));
    }

    [Theory]
    [InlineData(true, "https://lab.test/account/sign-in")]
    [InlineData(false, "http://127.0.0.1:")]
    public async Task Forwarded_headers_count_only_behind_a_proxy(bool behindProxy, string signInPage)
    {
        await using var dashboard = await TestDashboard.StartAsync(options => options with { BehindProxy = behindProxy });
        using var proxy = dashboard.Client();
        proxy.DefaultRequestHeaders.Add("X-Forwarded-Host", "lab.test");
        proxy.DefaultRequestHeaders.Add("X-Forwarded-Proto", "https");

        Assert.StartsWith(signInPage, (await proxy.GetAsync("/audit")).Headers.Location?.ToString());
    }

    [Fact]
    public async Task With_the_manuals_allowed_hosts_its_nginx_block_and_a_health_check_get_through_and_other_names_do_not()
    {
        var manual = File.ReadAllText(Path.Combine(Needs.RepositoryRoot, "docs", "serving.md"));
        var name = Regex.Match(manual, "\"AllowedHosts\": \"(.*)\"").Groups[1].Value;
        File.WriteAllText(_data["appsettings.json"], JsonSerializer.Serialize(new { AllowedHosts = name }));
        await using var dashboard =
            await TestDashboard.StartAsync(options => options with { DataRoot = _data.Path, BehindProxy = true });
        using var client = dashboard.Client();
        async Task<HttpStatusCode> ThroughProxyAsync(string host)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, "/healthz");
            foreach (Match header in Regex.Matches(manual, @"proxy_set_header (\S+) \$http_host;"))
            {
                request.Headers.Add(header.Groups[1].Value, host);
            }

            return (await client.SendAsync(request)).StatusCode;
        }

        Assert.Equal("ok", await client.GetStringAsync("/healthz"));
        Assert.Equal(
            [HttpStatusCode.OK, HttpStatusCode.OK, HttpStatusCode.BadRequest],
            await Task.WhenAll(ThroughProxyAsync(name), ThroughProxyAsync("localhost:5443"), ThroughProxyAsync("other.test")));
    }

    private static Listening ListeningWith(params (string Key, string Value)[] values)
    {
        using var settings = new ConfigurationManager { ["Urls"] = Listening.DefaultUrl };
        foreach (var (key, value) in values)
        {
            settings[key] = value;
        }

        return Listening.From(settings);
    }
}
