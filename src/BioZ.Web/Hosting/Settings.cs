using BioZ.Acquisition;
using BioZ.Lxi;
using Microsoft.Extensions.Configuration.Memory;

namespace BioZ.Web.Hosting;

/// <summary>Later sources win: defaults, <c>appsettings.json</c> in the data folder, the environment, flags.</summary>
internal static class Settings
{
    public static void Load(ConfigurationManager settings, DashboardOptions options)
    {
        settings.Sources.Insert(0, new MemoryConfigurationSource
        {
            InitialData = new Dictionary<string, string?>
            {
                ["Urls"] = Listening.DefaultUrl,
                ["Logging:LogLevel:Default"] = "Warning",

                // A failed start is told in one sentence instead; keys are guarded by the data folder's permissions.
                ["Logging:LogLevel:Microsoft.Extensions.Hosting.Internal.Host"] = "Critical",
                ["Logging:LogLevel:Microsoft.AspNetCore.DataProtection"] = "Error",
            },
        });

        var file = Path.GetFullPath(Path.Combine(options.DataRoot, "appsettings.json"));
        if (File.Exists(file))
        {
            try
            {
                settings.AddJsonFile(file);
            }
            catch (InvalidDataException failure)
            {
                throw new InvalidDataException(
                    $"Correct the settings file {file}: {failure.GetBaseException().Message}", failure);
            }
        }

        settings.AddEnvironmentVariables("ASPNETCORE_").AddEnvironmentVariables().AddEnvironmentVariables("BIOZ_");

        // Container images set HTTP_PORTS, which would mean every interface.
        var flags = new Dictionary<string, string?> { [WebHostDefaults.HttpPortsKey] = "", [WebHostDefaults.HttpsPortsKey] = "" };
        if (options.Urls is not null)
        {
            flags["Urls"] = options.Urls;
        }

        if (options.BehindProxy)
        {
            flags[nameof(Listening.BehindProxy)] = "true";
        }

        settings.AddInMemoryCollection(flags);
    }

    /// <summary>Fills in the interfaces and modules that no flag has given.</summary>
    /// <exception cref="FormatException">An address is not one.</exception>
    public static AcquisitionOptions Complete(AcquisitionOptions given, IConfiguration settings) => given with
    {
        Interfaces = given.Interfaces.Count > 0 ? given.Interfaces : ListOf(settings, "Interfaces"),
        Modules = given.Modules.Count > 0 ? given.Modules : ListOf(settings, "Modules").ConvertAll(DeviceAddress.Parse),
    };

    /// <summary>An array, or one text with semicolons.</summary>
    public static List<string> ListOf(IConfiguration settings, string key) =>
    [
        .. settings[key]?.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            ?? settings.GetSection(key).GetChildren().Select(each => each.Value ?? ""),
    ];
}
