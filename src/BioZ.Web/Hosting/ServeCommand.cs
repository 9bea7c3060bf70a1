using System.CommandLine;
using BioZ.Acquisition;
using BioZ.Lxi.Mdns;
using BioZ.Web.Accounts;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Hosting;

/// <summary><c>bioz serve</c>.</summary>
internal static class ServeCommand
{
    public static Option<string> UrlsOption { get; } = new("--urls")
    {
        Description = $"Where to listen; separate several with semicolons. Default: {Listening.DefaultUrl}.",
        HelpName = "URL",
    };

    public static Option<bool> BehindProxyOption { get; } = new("--behind-proxy")
    {
        Description = "Only a reverse proxy that provides HTTPS can reach this server; trust its forwarded headers.",
    };

    public static Command Create()
    {
        var modules = CommandLab.ModuleOption(required: false);
        var interfaces = new Option<string[]>("--interface")
        {
            Description = "Find modules on this network interface; may be repeated. Without it: loopback only.",
            HelpName = "NAME",
        };
        var command = new Command("serve", "Runs the dashboard for a lab.")
        {
            UrlsOption, BehindProxyOption, interfaces, modules, DataOption.Option,
        };
        command.SetAction(async (call, stop) =>
        {
            var options = new DashboardOptions(call.DataRoot())
            {
                Urls = call.GetValue(UrlsOption),
                BehindProxy = call.GetValue(BehindProxyOption),
                IsForLab = true,
                Acquisition = new AcquisitionOptions(MdnsPort.FromEnvironment())
                {
                    Interfaces = call.GetValue(interfaces) ?? [],
                    Modules = call.Addresses(modules),
                },
            };
            await using var dashboard = await Dashboard.StartAsync(options, stop);
            var firstAdminUrl = dashboard.Services.GetRequiredService<FirstAdminLink>().Create(dashboard.Address);
            call.Print(new { url = dashboard.Address, firstAdminUrl }, () =>
                $"BioZ is at {dashboard.Address} until you press Ctrl+C."
                + (firstAdminUrl is null ? "" : $"\nCreate the first admin with this one-time link: {firstAdminUrl}"));
            await dashboard.WaitForShutdownAsync(stop);
        });
        return command;
    }
}
