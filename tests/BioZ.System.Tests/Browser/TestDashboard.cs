using BioZ.Acquisition;
using BioZ.Storage.Accounts;
using BioZ.Web.Accounts;
using BioZ.Web.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace BioZ.SystemTests.Browser;

/// <summary>The real host, in this process, on a free loopback port and an empty data folder.</summary>
internal sealed class TestDashboard : IAsyncDisposable
{
    private readonly ScratchFolder _scratch = new();
    private DashboardOptions _options = null!;
    private Dashboard? _host;

    public Uri Address { get; private set; } = null!;

    /// <summary>Private, so that the host finds only the modules that a test starts on it.</summary>
    public int MdnsPort { get; } = Lxi.Mdns.MdnsPort.PickPrivate();

    public string DataRoot => _scratch.Path;

    public static async Task<TestDashboard> StartAsync(Func<DashboardOptions, DashboardOptions>? adjust = null)
    {
        var dashboard = new TestDashboard();
        var options = new DashboardOptions(dashboard.DataRoot)
        {
            Urls = "http://127.0.0.1:0",
            Acquisition = new AcquisitionOptions(dashboard.MdnsPort),
        };
        dashboard._options = adjust?.Invoke(options) ?? options;
        await dashboard.StartAgainAsync();
        return dashboard;
    }

    public T Get<T>()
        where T : notnull => _host!.Services.GetRequiredService<T>();

    /// <summary>
    /// Opens a page in a new browser, signed in as a user who is named after their roles unless told otherwise.
    /// </summary>
    public async Task<Tab> OpenAsync(
        Chromium chromium, Roles roles, string path = "/", string? name = null, string timeZone = "UTC")
    {
        var link = Get<SignInLinks>().Create(name ?? string.Join('-', roles.Names()), roles);
        var tab = await chromium.OpenAsync(new Uri(Address, $"{link}&returnUrl={Uri.EscapeDataString(path)}"), timeZone);
        await tab.Page.Locator(".navigation").WaitForAsync();
        return tab;
    }

    public string Token(Roles roles) => Get<ApiTokens>().Create(Actor.CommandLine, "test", roles).Secret;

    /// <summary>A client with a new token of those roles. It keeps cookies and does not follow redirects.</summary>
    public HttpClient Client(Roles roles) => Client(Token(roles));

    public HttpClient Client(string? token = null) => new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false })
    {
        BaseAddress = Address,
        DefaultRequestHeaders = { Authorization = token is null ? null : new("Bearer", token) },
    };

    public async Task StopAsync()
    {
        await (_host?.DisposeAsync() ?? ValueTask.CompletedTask);
        _host = null;
    }

    /// <summary>After <see cref="StopAsync"/>: the same port and data folder.</summary>
    public async Task StartAgainAsync()
    {
        _host = await Dashboard.StartAsync(_options);
        Address = _host.Address;
        _options = _options with { Urls = Address.AbsoluteUri };
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _scratch.Dispose();
    }
}
