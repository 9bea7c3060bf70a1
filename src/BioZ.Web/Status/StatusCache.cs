using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Storage.Accounts;
using BioZ.Web.Layout;

namespace BioZ.Web.Status;

/// <summary>The modules and their current at one moment.</summary>
internal sealed record StatusReading(
    CurrentStatus Current, IReadOnlyList<ModuleStatus> Modules, IReadOnlyList<string> Watching, RunPlan? Running)
{
    public (string Text, string Style) Flow { get; } = StatusWords.Of(Current);
    public (string Text, string Style) Clock { get; } = StatusWords.Clock(StatusWords.OfRun(Modules, Running));
    public bool IsVirtual { get; } = Modules.Any(module => module.Facts?.Description.IsVirtual == true);
}

/// <summary>Reads the status once for every page that shows it.</summary>
internal sealed class StatusCache(Interlock interlock, ModuleRoster roster, Experiment experiment, Viewers viewers)
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    // What any role may see.
    private static readonly Actor Anyone = Actor.System with { Roles = Roles.Any };

    private readonly Shared<StatusReading> _reading = new(Interval, () =>
        new StatusReading(interlock.Status(), roster.List(Anyone), viewers.Names, experiment.RunningPlan));

    public StatusReading Now => _reading.Value;
}
