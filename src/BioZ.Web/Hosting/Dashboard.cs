using System.Net.Sockets;
using System.Security.Cryptography;
using BioZ.Acquisition;
using BioZ.Impedance;
using BioZ.Lxi.Mdns;
using BioZ.Storage;
using Microsoft.AspNetCore.Connections;

namespace BioZ.Web.Hosting;

/// <summary>The running web host.</summary>
internal sealed class Dashboard : IAsyncDisposable
{
    private readonly WebApplication _app;
    private readonly DataFolder _folder;

    private Dashboard(WebApplication app, DataFolder folder) => (_app, _folder) = (app, folder);

    public IServiceProvider Services => _app.Services;

    /// <summary>Where a browser finds it.</summary>
    public Uri Address => new Uri(_app.Urls.First()) is var bound && bound.Host is "0.0.0.0" or "[::]"
        ? new UriBuilder(bound) { Host = Environment.MachineName }.Uri
        : bound;

    public static async Task<Dashboard> StartAsync(DashboardOptions options, CancellationToken cancel = default)
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions
        {
            ApplicationName = typeof(Dashboard).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
            EnvironmentName = Environments.Production,
            Args = ["--hostBuilder:reloadConfigOnChange=false"],
        });
        Settings.Load(builder.Configuration, options);
        var listening = Listening.From(builder.Configuration);
        builder.Configuration["AllowedHosts"] = listening.AllowedHosts;

        var acquisition = options.Acquisition ?? new AcquisitionOptions(MdnsPort.FromEnvironment());
        acquisition = options.IsForLab ? Settings.Complete(acquisition, builder.Configuration) : acquisition;

        var folder = DataFolder.Open(options.DataRoot);
        Pipeline.AddServices(builder, folder);
        Features.AddServices(builder.Services, folder, acquisition);
        options.ConfigureServices?.Invoke(builder.Services);

        var dashboard = new Dashboard(builder.Build(), folder);
        try
        {
            Pipeline.Use(dashboard._app, listening);
            Features.MapRoutes(dashboard._app);
            await dashboard._app.StartAsync(cancel);
            return dashboard;
        }
        catch (Exception failure)
        {
            // A host whose services could not be made fails to stop as well, and that must not hide the cause.
            await dashboard.DisposeAsync().AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (Explain(failure, listening) is { } explained)
            {
                throw explained;
            }

            throw;
        }
    }

    public Task WaitForShutdownAsync(CancellationToken stop) => _app.WaitForShutdownAsync(stop);

    public async ValueTask DisposeAsync()
    {
        using (_folder)
        {
            await using (_app)
            {
                if (!_app.Lifetime.ApplicationStopped.IsCancellationRequested)
                {
                    await _app.StopAsync();
                }
            }
        }
    }

    private static Exception? Explain(Exception failure, Listening listening)
    {
        var urls = string.Join(" and ", listening.Addresses);
        return failure switch
        {
            IOException { InnerException: AddressInUseException } =>
                new IOException(
                    $"Cannot listen on {urls}: the port is in use. Stop what uses it, or choose another with --urls.", failure),
            SocketException =>
                new IOException($"Cannot listen on {urls}: {failure.Message}. Choose another with --urls.", failure),
            CryptographicException or InvalidOperationException
                when failure.Message.Contains("certificate", StringComparison.OrdinalIgnoreCase) =>
                new InvalidRequestException(
                    $"{urls} needs a usable certificate. Check the settings under Kestrel:Certificates:Default."),
            _ => null,
        };
    }
}
