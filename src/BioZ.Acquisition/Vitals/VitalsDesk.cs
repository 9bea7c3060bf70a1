using System.Runtime.CompilerServices;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Instruments;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Acquisition.Vitals;

/// <summary>The heart, breath and pulse analyses of runs. A run that no one ever looks at is spared them.</summary>
public sealed class VitalsDesk
{
    private readonly ConditionalWeakTable<Run, Lazy<RunVitals>> _runs = [];
    private readonly Experiment _experiment;
    private readonly ModuleRoster _modules;
    private readonly ControlDesk _control;
    private readonly AuditLog _audit;
    private readonly BackgroundWork _background;
    private readonly TimeProvider _time;
    private readonly Lock _changing = new();

    internal VitalsDesk(
        Experiment experiment, ModuleRoster modules, ControlDesk control, AuditLog audit, BackgroundWork background,
        TimeProvider time) =>
        (_experiment, _modules, _control, _audit, _background, _time) = (experiment, modules, control, audit, background, time);

    /// <summary>The first call starts them, and they go on until the run ends.</summary>
    public RunVitals Of(Actor actor, Run run)
    {
        actor.Require(Roles.Any, "watch the analyses");
        return _runs.GetValue(run, _ => new(() => new RunVitals(run, SignalsOf(actor, run), _background, _time))).Value;
    }

    /// <summary>Sets the parts and distances for everyone who watches this run, and for its sessions.</summary>
    public void Configure(Actor actor, VitalsSetup setup) => Configure(actor, setup, startedFrom: null);

    /// <inheritdoc cref="Configure(Actor, VitalsSetup)"/>
    /// <param name="startedFrom">The <see cref="VitalsSetup.Revision"/> that the operator saw, or null.</param>
    public void Configure(Actor actor, VitalsSetup setup, string? startedFrom)
    {
        _control.Require(actor, "set up the analyses");
        var run = _experiment.Run is { EndReason: null } going
            ? going
            : throw new InvalidRequestException("No run is going on. Start one first.");
        var vitals = Of(actor, run);
        lock (_changing)
        {
            Revisions.Require(startedFrom, vitals.Setup.Revision(), "The set-up of the analyses", $"{vitals.Setup.Describe()}.");
            _audit.Append(
                new AuditEvent(actor, "run.vitals", setup.CheckedAgainst(vitals.Signals.All).Describe()) { Subject = run.Id });
            vitals.Change(setup, actor.Name);
        }
    }

    private VitalSignals SignalsOf(Actor actor, Run run)
    {
        var modules = _modules.List(actor).Where(module => module.Facts is not null).ToLookup(module => module.Facts!.Id);
        return new VitalSignals(
            VitalSignal.Among(
                run.Tracks.Select(live => live.Track), id =>
                    modules[id].FirstOrDefault() is { } its ? (its.Name, its.Site) : ("", "")),
            !run.Plan.IsSynchronised, run.Plan.Request.SeparateSamples);
    }
}
