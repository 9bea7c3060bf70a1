using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Analysis.Measures;
using BioZ.Impedance;
using BioZ.Instruments;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Measures;

/// <summary>The measures of runs, each worked out once for all viewers. A run that no one ever looks at is spared them.</summary>
internal sealed class LiveMeasures(
    Experiment experiment, ControlDesk control, SessionStore sessions, AuditLog audit, BackgroundWork background,
    TimeProvider time)
{
    private readonly ConditionalWeakTable<Run, ConcurrentDictionary<Measure, Lazy<LiveMeasure>>> _runs = [];
    private readonly Lock _changing = new();

    /// <summary>The first call starts it, and it goes on until the run ends.</summary>
    public LiveMeasure Of(Actor actor, Run run, Measure measure)
    {
        actor.Require(Roles.Any, "watch the analyses");
        return _runs.GetOrCreateValue(run)
            .GetOrAdd(measure, _ => new(() => new LiveMeasure(measure, run, sessions, background, time))).Value;
    }

    /// <summary>Changes a measure's settings for everyone who watches the run, and for its sessions.</summary>
    /// <param name="startedFrom">The revision of the settings that the operator saw, or null.</param>
    public void Configure(Actor actor, Measure measure, object settings, string? startedFrom)
    {
        control.Require(actor, "set up the analyses");
        var run = experiment.Run is { EndReason: null } going
            ? going
            : throw new InvalidRequestException("No run is going on. Start one first.");
        var live = Of(actor, run, measure);
        lock (_changing)
        {
            measure.RequireChangeable(live.Settings, startedFrom, settings, live.Inputs);
            audit.Append(new AuditEvent(actor, measure.RunAuditAction, measure.InWords(settings)) { Subject = run.Id });
            live.Change(settings, actor);
        }
    }
}
