using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Instruments;
using BioZ.Instruments.BenchMeters;
using BioZ.Lxi;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Meters;

/// <summary>A sweep with one meter, and the operator's word on what it is connected to.</summary>
/// <param name="Meter">Its address or VISA name.</param>
/// <param name="NoPersonConnected">The operator confirms: bench sample, no person connected.</param>
public sealed record MeterRequest(string Meter, MeterSweep Sweep, SessionNotes Notes, bool NoPersonConnected);

/// <summary>
/// Which bench meters there are, and which one is in use. A series of sweeps is a <see cref="Runs.Run"/> like any other.
/// </summary>
internal sealed class BenchMeterList(
    ModuleRoster devices, Experiment experiment, Interlock interlock, ControlDesk control, AuditLog audit)
{
    /// <summary>The meter that an operator last picked or swept with.</summary>
    public MeterFacts? Picked { get; private set; }

    /// <summary>The meter's run that is going on, or else the last one.</summary>
    public Run? Run { get; private set; }

    public static bool CanDrive(ModuleStatus device) =>
        device is { IsOtherInstrument: true, Identity: { } identity } && MeterLink.Knows(identity);

    /// <summary>The meters that were found or typed. Listing sends nothing to any of them.</summary>
    public IReadOnlyList<(DeviceAddress Address, DeviceIdentity Identity)> List(Actor actor) =>
    [
        .. devices.List(actor).Where(CanDrive).Select(device => (device.Address, Identity: device.Identity!))
            .Concat(Picked is { } picked ? [(picked.Address, picked.Identity)] : [])
            .DistinctBy(meter => meter.Address),
    ];

    /// <summary>Asks a meter who it is and what it can do. This is the first command that it gets.</summary>
    public async Task<MeterFacts> PickAsync(Actor actor, string address)
    {
        actor.Require(Roles.Operator, "pick a bench meter");
        var parsed = DeviceAddress.Parse(address);
        if (interlock.Status().Meter is { State: not OutputState.Unknown } busy)
        {
            throw new InvalidRequestException($"{busy.Title} is sweeping. Pick a meter once it has finished.");
        }

        using var link = await MeterLink.OpenAsync(parsed);
        audit.Append(
            new AuditEvent(actor, "meter.pick", $"Picked {link.Facts.Identity} at {parsed}.") { Subject = link.Facts.Id });
        return Picked = link.Facts;
    }

    /// <summary>Returns once the session exists and the first sweep is beginning.</summary>
    public async Task<Run> StartAsync(Actor actor, MeterRequest request)
    {
        var run = await experiment.StartAsync(actor, "start a bench meter", new RunRequest([], [])
        {
            Sources = [new SourceRequest(request.Meter, request.Sweep)],
            NoPersonConnected = request.NoPersonConnected,
            RecordAs = request.Notes,
        });
        Picked = run.Meter().Meter;
        return Run = run;
    }

    /// <summary>Ends the run after the sweep that is going on. STOP does not wait for that.</summary>
    public Task<RecordingResult> FinishAsync(Actor actor)
    {
        control.Require(actor, "finish the sweeps");
        var run = Run is { Completion.IsCompleted: false } going
            ? going
            : throw new InvalidRequestException("No bench meter is sweeping.");
        run.FinishAfterSweep(actor);
        return run.ResultAsync();
    }
}

/// <summary>Reads a run that <see cref="BenchMeterList.StartAsync"/> has started.</summary>
internal static class MeterRuns
{
    public static MeterSource Meter(this Run run) => run.Sources.All.OfType<MeterSource>().First();

    public static SessionHeader Session(this Run run) => run.WholeRecording!.Header;

    /// <summary>Null until the meter has been set to zero and everything is on disk.</summary>
    public static RecordingResult? Result(this Run run) =>
        run.Completion.IsCompletedSuccessfully ? run.WholeRecording!.Completion.Result : null;

    public static async Task<RecordingResult> ResultAsync(this Run run)
    {
        await run.Completion;
        return await run.WholeRecording!.Completion;
    }
}
