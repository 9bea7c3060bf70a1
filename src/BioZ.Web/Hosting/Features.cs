using BioZ.Acquisition;
using BioZ.Analysis.Measures;
using BioZ.Exchange.Exports;
using BioZ.Exchange.HeartSounds;
using BioZ.Exchange.Spectra;
using BioZ.Storage;
using BioZ.Storage.Audit;
using BioZ.Storage.Backup;
using BioZ.Web.Accounts;
using BioZ.Web.Archive;
using BioZ.Web.Audit;
using BioZ.Web.Calibration;
using BioZ.Web.Health;
using BioZ.Web.HeartSounds.Comparison;
using BioZ.Web.Live;
using BioZ.Web.Modules;
using BioZ.Web.Runs;
using BioZ.Web.Sessions;
using BioZ.Web.Setup;
using BioZ.Web.Spectra;
using BioZ.Web.Status;
using Microsoft.AspNetCore.Components.Server.Circuits;

namespace BioZ.Web.Hosting;

/// <summary>
/// Where each feature joins the host. Pages are found by themselves. A route needs a role unless it says otherwise.
/// </summary>
internal static class Features
{
    public static void AddServices(IServiceCollection services, DataFolder folder, AcquisitionOptions acquisition)
    {
        services.AddSingleton(folder).AddSingleton(TimeProvider.System).AddSingleton<AuditLog>().AddSingleton<AuditReader>();
        services.AddAccounts(folder);
        services.AddLaboratory(acquisition);
        services.AddSingleton<MeasureCatalog>().AddSingleton<SessionExports>();
        services.AddSingleton<Viewers>().AddScoped<CircuitHandler, Viewers.Tracker>();
        services.AddSingleton<SessionArchiver>().AddSingleton<SessionImporter>();
        services.AddHealth();
        services.AddSetup();
        services.AddCalibration();
        services.AddSignalR().AddMessagePackProtocol();
        services.AddSingleton<SpectrumLibrary>();
        services.AddSingleton<SoundComparisons>();
    }

    public static void MapRoutes(WebApplication app)
    {
        var api = app.MapGroup("/api/v1");
        AccountRoutes.Map(app, api);
        AuditRoutes.Map(api);
        SafetyRoutes.Map(app, api);
        HealthRoutes.Map(api);
        ModuleRoutes.Map(api);
        Meters.MeterRoutes.Map(api);
        RunRoutes.Map(api);
        SessionRoutes.Map(api);
        SpectrumRoutes.Map(api);
        ArchiveRoutes.Map(api);
        SetupRoutes.Map(api);
        CalibrationRoutes.Map(api);
        SoundRoutes.Map(api);
        app.MapHub<LiveHub>(LiveHub.Route);
    }
}
