using System.Security.Cryptography;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Recording;
using BioZ.Impedance;
using BioZ.Lxi;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Meters;

/// <summary>A sweep with one meter, and the operator's word on what it is connected to.</summary>
/// <param name="Meter">Its address or VISA name.</param>
/// <param name="NoPersonConnected">The operator confirms: bench sample, no person connected.</param>
public sealed record MeterRequest(string Meter, MeterSweep Sweep, SessionNotes Notes, bool NoPersonConnected);

/// <summary>What operators do with bench meters. A page, a route and a command all come through here.</summary>
public sealed class MeterDesk
{
    /// <summary>A meter rounds to four digits or better. More than this means that it kept to a limit of its own.</summary>
    private const double FrequencyTolerance = 1e-3;

    private readonly Laboratory _lab;

    internal MeterDesk(Laboratory lab) => _lab = lab;

    /// <summary>The meter that an operator last picked or swept with.</summary>
    public MeterFacts? Picked { get; private set; }

    /// <summary>The run that is going on, or else the last one.</summary>
    public MeterRun? Run { get; private set; }

    public static bool CanDrive(ModuleStatus device) =>
        device is { IsOtherInstrument: true, Identity: { } identity } && MeterLink.HasDriver(identity);

    /// <summary>The meters that were found or typed. Listing sends nothing to any of them.</summary>
    public IReadOnlyList<(DeviceAddress Address, DeviceIdentity Identity)> List(Actor actor) =>
    [
        .. _lab.Modules.List(actor).Where(CanDrive).Select(device => (device.Address, Identity: device.Identity!))
            .Concat(Picked is { } picked ? [(picked.Address, picked.Identity)] : [])
            .DistinctBy(meter => meter.Address),
    ];

    /// <summary>Asks a meter who it is and what it can do. This is the first command that it gets.</summary>
    public async Task<MeterFacts> PickAsync(Actor actor, string address)
    {
        actor.Require(Roles.Operator, "pick a bench meter");
        var parsed = DeviceAddress.Parse(address);
        if (_lab.Interlock.Meter.Output is { State: not OutputState.Unknown } busy)
        {
            throw new InvalidRequestException($"{busy.Title} is sweeping. Pick a meter once it has finished.");
        }

        using var link = await MeterLink.OpenAsync(parsed);
        _lab.Audit.Append(
            new AuditEvent(actor, "meter.pick", $"Picked {link.Facts.Identity} at {parsed}.") { Subject = link.Facts.Id });
        return Picked = link.Facts;
    }

    /// <summary>Returns once the session exists and the first sweep is beginning.</summary>
    public Task<MeterRun> StartAsync(Actor actor, MeterRequest request) =>
        _lab.Interlock.LogRefusalAsync(actor, "start a bench meter", request, () => BeginAsync(actor, request));

    /// <summary>Ends the run after the sweep that is going on. STOP does not wait for that.</summary>
    public Task<RecordingResult> FinishAsync(Actor actor)
    {
        _lab.Control.Require(actor, "finish the sweeps");
        var run = Run is { Completion.IsCompleted: false } going
            ? going
            : throw new InvalidRequestException("No bench meter is sweeping.");
        run.Finish(actor);
        return run.Completion;
    }

    /// <summary>Takes a person's word that a meter which never confirmed zero is switched off.</summary>
    public void Forget(Actor actor)
    {
        actor.Require(Roles.Operator, "declare a bench meter off");
        _lab.Interlock.Meter.Forget(actor);
    }

    /// <summary>With the signal at zero, so that a frequency which the meter lacks is found before the sweep.</summary>
    private static async Task<List<double>> TuneAsync(MeterLink link, MeterSweep sweep, CancellationToken cancel)
    {
        List<double> given = [];
        foreach (var hertz in sweep.FrequenciesHz())
        {
            given.Add(await link.Driver.TuneAsync(hertz, cancel));
            if (Math.Abs((given[^1] / hertz) - 1) > FrequencyTolerance)
            {
                throw new InvalidRequestException(
                    $"{link.Facts.Title} gives {Quantity.Format(given[^1], "Hz")} for {Quantity.Format(hertz, "Hz")}. "
                    + "Narrow the sweep.");
            }
        }

        return given.Distinct().Count() == given.Count
            ? given
            : throw new InvalidRequestException("The points are closer than the meter can set them. Ask for fewer.");
    }

    private async Task<MeterRun> BeginAsync(Actor actor, MeterRequest request)
    {
        _lab.Control.Require(actor, "start a bench meter");
        var (address, notes, sweep) = (DeviceAddress.Parse(request.Meter), request.Notes.Checked(), request.Sweep);
        sweep.RequireWellFormed();
        if (!request.NoPersonConnected)
        {
            throw new SafetyRefusalException(
                $"Refused: a bench meter is not patient-rated. Confirm \"{SessionHeader.BenchSampleLabel}\" first.");
        }

        var runId = $"meter-{RandomNumberGenerator.GetHexString(12, lowercase: true)}";
        var excitation = await _lab.Interlock.BeginAsync(runId);
        MeterLink? link = null;
        try
        {
            await _lab.Directory.RefreshAsync([]).WaitAsync(excitation.Ended);
            RequireModulesOff();
            link = await MeterLink.OpenAsync(address);
            var meter = Picked = link.Facts;
            sweep.RequireWithin(meter);
            var summary = $"Confirmed \"{SessionHeader.BenchSampleLabel}\", and started {meter.Title} at {address}. {sweep}.";
            await excitation.AuditAsync(new AuditEvent(actor, "meter.start", summary) { Subject = runId, Details = request }, []);

            await link.Driver.SwitchOffAsync(excitation.Ended);
            var conditions = await link.Driver.PrepareAsync(sweep, excitation.Ended);
            var frequenciesHz = await TuneAsync(link, sweep, excitation.Ended);
            var writer = _lab.Sessions.CreateRecording(actor, HeaderOf(actor, runId, meter, notes));
            var log = new SweepLog(_lab.Sessions, writer, meter, sweep, frequenciesHz);
            log.Note(0, SessionEventKind.Settings, $"{sweep}. {conditions}", actor.Name);
            return Run = new MeterRun(_lab, actor, excitation, link, sweep, frequenciesHz, log);
        }
        catch
        {
            link?.Dispose();
            excitation.End(Ending.BySystem(EndCause.Fault, "It did not start."));
            await excitation.DisposeAsync();
            throw;
        }
    }

    private void RequireModulesOff()
    {
        if ((_lab.Directory.FindOnElsewhere() ?? _lab.Directory.Links.Find(link => link.MayFlow.Count > 0)) is { } module)
        {
            throw new SafetyRefusalException(
                $"Refused: {module.Title} has not been seen to be off, and a bench meter never runs beside a module. "
                + "Press STOP, or unplug and forget that module.");
        }
    }

    private SessionHeader HeaderOf(Actor actor, string runId, MeterFacts meter, SessionNotes notes)
    {
        var startedUtc = _lab.Time.GetUtcNow().UtcDateTime;
        return new SessionHeader
        {
            Id = SessionHeader.NewId(startedUtc),
            StartedUtc = startedUtc,
            Operator = actor.Name,
            Notes = notes,
            RunId = runId,
            IsBenchSample = true,
            Modules = [new(meter.Id, meter.Identity.ToString(), meter.Identity.Model, "", $"{meter.Address}", false, "", "")],
        };
    }
}
