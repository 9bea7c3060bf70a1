using System.Runtime.CompilerServices;
using BioZ.Acquisition.Measures;
using BioZ.Acquisition.Runs;
using BioZ.Analysis.Vitals;
using BioZ.Storage.Accounts;

namespace BioZ.Acquisition.Vitals;

/// <summary>The heart, breath and pulse analyses of runs. A run that no one ever looks at is spared them.</summary>
public sealed class VitalsDesk
{
    private readonly ConditionalWeakTable<LiveMeasure, RunVitals> _views = [];
    private readonly LiveMeasures _measures;

    internal VitalsDesk(LiveMeasures measures) => _measures = measures;

    /// <summary>The first call starts them, and they go on until the run ends.</summary>
    public RunVitals Of(Actor actor, Run run) =>
        _views.GetValue(_measures.Of(actor, run, VitalsMeasure.Instance), live => new RunVitals(live));

    /// <summary>Sets the parts and distances for everyone who watches this run, and for its sessions.</summary>
    public void Configure(Actor actor, VitalsSetup setup) =>
        _measures.Configure(actor, VitalsMeasure.Instance, setup, startedFrom: null);
}

/// <summary>One run's analyses, for all viewers.</summary>
public sealed class RunVitals
{
    private readonly LiveMeasure _live;

    internal RunVitals(LiveMeasure live) => _live = live;

    public VitalSignals Signals => VitalSignals.Of(_live.Inputs);

    public VitalsSetup Setup => (VitalsSetup)_live.Settings;

    /// <summary>Replaced about once a second, and never changed. Null until the first second is analysed.</summary>
    public VitalsResult? Latest => _live.Latest is { } summary ? SessionVitals.ResultOf(summary, Setup, isLive: true) : null;

    /// <summary>What has interrupted the analyses, until they give a result again. The measurement goes on meanwhile.</summary>
    public Exception? Failure => _live.Failure;
}
