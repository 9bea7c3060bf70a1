using BioZ.Acquisition.Modules;
using BioZ.Lxi.Modules;
using BioZ.Storage.Accounts;
using BioZ.Web.Hosting;

namespace BioZ.Web.Modules;

/// <summary>Known modules over HTTP.</summary>
internal static class ModuleRoutes
{
    public static void Map(IEndpointRouteBuilder api)
    {
        api.MapGet("/modules", (Actor actor, ModuleRoster roster) =>
                new Listing([.. roster.List(actor).Select(Device.Of)], roster.DiscoveryProblem))
            .WithSummary("Known modules, and other LXI instruments that were seen.");
        api.MapPost("/modules", async (Actor actor, ModuleRoster roster, Typed body) =>
            Device.Of(await roster.AddAsync(actor, body.Address ?? "")))
            .WithSummary("Adds a module by its address or VISA name.");
        api.MapPut("/modules/{module}/label",
                (Actor actor, ModuleRoster roster, string module, Label body, [AsParameters] Precondition match) =>
                    roster.Rename(actor, module, body.Name, body.Site, match.StartedFrom()))
            .WithSummary("Sets a module's name and electrode site.");
        api.MapDelete("/modules/{module}", (Actor actor, ModuleRoster roster, string module) => roster.Forget(actor, module))
            .WithSummary("Forgets a module that no longer answers.");
    }

    internal sealed record Typed(string? Address);

    internal sealed record Label(string Name = "", string Site = "");

    internal sealed record Listing(IReadOnlyList<Device> Modules, string? DiscoveryProblem);

    internal sealed record Device(
        string Address, string? Manufacturer, string? Model, string? SerialNumber, string? Firmware,
        string Name, string Site, bool IsModule, bool IsReachable, OutputState Output,
        ClockReading? Clock, double? TemperatureC, ModuleDescription? Description, string? Problem, string Revision)
    {
        public static Device Of(ModuleStatus module) => new(
            module.Address.ToString(),
            module.Identity?.Manufacturer, module.Identity?.Model, module.Identity?.SerialNumber, module.Identity?.Firmware,
            module.Name, module.Site, !module.IsOtherInstrument, module.IsReachable, module.Output,
            module.Clock, module.TemperatureC, module.Facts?.Description, module.Problem, module.LabelRevision());
    }
}
