using BioZ.Acquisition;

namespace BioZ.Web.Hosting;

/// <summary>
/// What a command or a test asks of the dashboard. What is left out comes from the environment or the settings file.
/// </summary>
internal sealed record DashboardOptions(string DataRoot)
{
    /// <summary>Addresses to listen on, separated by semicolons. Port 0 takes a free one.</summary>
    public string? Urls { get; init; }

    public bool BehindProxy { get; init; }

    /// <summary>Where to look for modules. Without it, on loopback.</summary>
    public AcquisitionOptions? Acquisition { get; init; }

    /// <summary>Whether the settings may name interfaces and modules. The demo must never reach a lab's.</summary>
    public bool IsForLab { get; init; }

    /// <summary>Runs last, so it can add services or replace them.</summary>
    public Action<IServiceCollection>? ConfigureServices { get; init; }
}
