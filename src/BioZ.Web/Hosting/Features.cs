using BioZ.Storage;
using BioZ.Storage.Audit;
using BioZ.Web.Accounts;
using BioZ.Web.Audit;

namespace BioZ.Web.Hosting;

/// <summary>
/// Where each feature joins the host. Pages are found by themselves. A route needs a role unless it says otherwise.
/// </summary>
internal static class Features
{
    public static void AddServices(IServiceCollection services, DataFolder folder)
    {
        services.AddSingleton(folder).AddSingleton(TimeProvider.System).AddSingleton<AuditLog>().AddSingleton<AuditReader>();
        services.AddAccounts(folder);
    }

    public static void MapRoutes(WebApplication app)
    {
        var api = app.MapGroup("/api/v1");
        AccountRoutes.Map(app, api);
        AuditRoutes.Map(api);
    }
}
