using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Instruments.Modules.Planning;

namespace BioZ.Instruments.Modules;

/// <summary>
/// Opens BioZ modules. All the modules of a run are one source, since they share a plan, a clock and the limit.
/// </summary>
/// <param name="statusOf">Gives a module's state together with the name and site that people have given it.</param>
internal sealed class ModuleDriver(
    ModuleDirectory directory, RunPlanner planner, Func<ModuleLink, ModuleStatus> statusOf, BackgroundWork background)
    : InstrumentDriver<RunRequest>
{
    public override string Name => "bioz-modules";

    public override OutputKind? Output => OutputKind.PatientLimited;

    /// <summary>The settings name the modules, so the source itself has no address.</summary>
    public override bool Recognises(string address) => address == "";

    protected override void RequireWellFormed(string address, RunRequest settings) => RunPlanner.RequirePlausible(settings);

    protected override async Task<ISource> OpenAsync(string address, RunRequest settings, SourceContext context)
    {
        await directory.RefreshAsync(settings.Sites.Select(site => directory.Find(site.Module))).WaitAsync(context.Gate.Ended);
        return new ModuleSource(planner.Plan(settings), context, directory, statusOf, background);
    }
}
