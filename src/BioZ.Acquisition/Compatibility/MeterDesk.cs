using System.Runtime.CompilerServices;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Lxi;
using BioZ.Storage.Accounts;

namespace BioZ.Acquisition.Meters;

/// <summary>Bench meters, for programs written against the first release. Others start a <see cref="Runs.Run"/>.</summary>
public sealed class MeterDesk
{
    private readonly ConditionalWeakTable<Run, MeterRun> _runs = [];
    private readonly BenchMeterList _meters;
    private readonly Interlock _interlock;

    internal MeterDesk(BenchMeterList meters, Interlock interlock) => (_meters, _interlock) = (meters, interlock);

    /// <summary>The meter that an operator last picked or swept with.</summary>
    public MeterFacts? Picked => _meters.Picked;

    /// <summary>The run that is going on, or else the last one.</summary>
    public MeterRun? Run => _meters.Run is { } run ? Wrap(run) : null;

    public static bool CanDrive(ModuleStatus device) => BenchMeterList.CanDrive(device);

    /// <summary>The meters that were found or typed. Listing sends nothing to any of them.</summary>
    public IReadOnlyList<(DeviceAddress Address, DeviceIdentity Identity)> List(Actor actor) => _meters.List(actor);

    /// <summary>Asks a meter who it is and what it can do.</summary>
    public Task<MeterFacts> PickAsync(Actor actor, string address) => _meters.PickAsync(actor, address);

    /// <summary>Returns once the session exists and the first sweep is beginning.</summary>
    public async Task<MeterRun> StartAsync(Actor actor, MeterRequest request) => Wrap(await _meters.StartAsync(actor, request));

    /// <summary>Ends the run after the sweep that is going on.</summary>
    public Task<RecordingResult> FinishAsync(Actor actor) => _meters.FinishAsync(actor);

    /// <summary>Takes a person's word that a meter which never confirmed zero is switched off.</summary>
    public void Forget(Actor actor) => _interlock.DeclareOff(actor);

    private MeterRun Wrap(Run run) => _runs.GetValue(run, _ => new MeterRun(run));
}

/// <summary>One series of sweeps, for programs written against the first release.</summary>
public sealed class MeterRun
{
    private readonly Run _run;

    internal MeterRun(Run run) => (_run, Completion) = (run, run.ResultAsync());

    public MeterFacts Meter => _run.Meter().Meter;
    public MeterSweep Sweep => _run.Meter().Sweep;

    /// <summary>As the meter gave them back, in the order measured.</summary>
    public IReadOnlyList<double> FrequenciesHz => _run.Meter().FrequenciesHz;

    public string SessionId => _run.Session().Id;
    public MeterProgress Progress => _run.Meter().Progress;
    public bool IsFinishing => _run.IsFinishing;

    /// <summary>Completes when the meter has been set to zero and everything is on disk.</summary>
    public Task<RecordingResult> Completion { get; }
}
