using System.Security.Cryptography;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Impedance.Calibration;
using BioZ.Instruments;
using BioZ.Instruments.Modules;
using BioZ.Instruments.Modules.Outputs;
using BioZ.Instruments.Modules.Planning;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Calibration;

/// <summary>Runs calibrations, under the same interlock and limit as a run.</summary>
public sealed class Calibrator
{
    /// <summary>The most of the patient current limit that the modules of a calibration drive together.</summary>
    internal const double ShareOfLimit = 0.95;

    // Modules that calibrate together divide the limit, so more of them would be noisier than it is worth.
    private const int ModulesAtOnce = 4;

    private readonly ModuleDirectory _directory;
    private readonly Interlock _interlock;
    private readonly ControlDesk _control;
    private readonly CalibrationStore _calibrations;
    private readonly RunMarkers _markers;
    private readonly AuditLog _audit;
    private readonly BackgroundWork _background;
    private readonly TimeProvider _time;
    private TaskCompletionSource? _connected;
    private Excitation? _excitation;
    private string _subject = "";

    internal Calibrator(
        ModuleDirectory directory, Interlock interlock, ControlDesk control, CalibrationStore calibrations, RunMarkers markers,
        AuditLog audit, BackgroundWork background, TimeProvider time)
    {
        (_directory, _interlock, _control, _calibrations) = (directory, interlock, control, calibrations);
        (_markers, _audit, _background, _time) = (markers, audit, background, time);
    }

    /// <summary>Null unless one is going on.</summary>
    public CalibrationProgress? Progress { get; private set; }

    /// <summary>How the last one ended, for whoever was not watching.</summary>
    public CalibrationOutcome? Outcome { get; private set; }

    /// <summary>Calibrates the modules' impedance inputs. Failed calibrations are stored and returned too.</summary>
    public Task<IReadOnlyList<CalibrationRecord>> CalibrateAsync(Actor actor, CalibrationRequest request) =>
        CalibrateAsync(actor, request, new TaskCompletionSource());

    /// <summary>
    /// Returns once it is accepted. It then goes on by itself: follow <see cref="Progress"/> and <see cref="Outcome"/>.
    /// </summary>
    public async Task StartAsync(Actor actor, CalibrationRequest request)
    {
        var accepted = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await await Task.WhenAny(accepted.Task, CalibrateAsync(actor, request, accepted));
    }

    /// <summary>Gives up. Inputs that were finished keep their calibrations.</summary>
    public void Cancel(Actor actor)
    {
        _control.Require(actor, "cancel the calibration");
        var subject = _subject;
        if (_excitation?.End(Ending.By(actor, EndCause.Cancelled, $"Cancelled by {actor.Name}.")) != true)
        {
            throw new InvalidRequestException("No calibration is going on.");
        }

        _audit.AppendSoon(new AuditEvent(actor, "calibration.stop", "Cancelled the calibration.") { Subject = subject });
    }

    /// <summary>Says that the standard asked for in <see cref="CalibrationProgress.Prompt"/> is connected.</summary>
    public void Continue(Actor actor) => Continue(actor, startedFrom: null);

    /// <inheritdoc cref="Continue(Actor)"/>
    /// <param name="startedFrom">The <see cref="CalibrationProgress.Revision"/> whose prompt is answered, or null.</param>
    internal void Continue(Actor actor, string? startedFrom)
    {
        _control.Require(actor, "go on with the calibration");
        var (connected, progress) = (_connected, Progress);
        if (progress?.Prompt is not null)
        {
            Revisions.Require(startedFrom, progress.Revision, "The standard that is asked for", progress.Prompt);
        }

        if (progress?.Prompt is null || connected?.TrySetResult() != true)
        {
            throw new InvalidRequestException("No calibration is waiting for a standard.");
        }
    }

    private Task<IReadOnlyList<CalibrationRecord>> CalibrateAsync(
        Actor actor, CalibrationRequest request, TaskCompletionSource accepted) =>
        _interlock.LogRefusalAsync(actor, "calibrate", request, async stops =>
        {
            _control.Require(actor, "calibrate");
            RunPlanner.RequirePlausible(
                new RunRequest([.. request.Modules.Select(module => new SiteRequest(module))], request.Tones));
            var subject = $"calibrating-{RandomNumberGenerator.GetHexString(12, lowercase: true)}";
            await using var excitation = await _interlock.BeginAsync(subject, stops);
            await using var outputs = new ModuleOutputs(excitation, _background);
            using var marker = _markers.Hold(_subject = subject, actor, "a calibration");
            try
            {
                (_excitation, Outcome, Progress) =
                    (excitation, null, new CalibrationProgress(actor.Name, 0, "Contacting the modules", null));
                outputs.Dropped += active =>
                    excitation.Abandon(active.FaultCause, $"{active.Facts.Id} dropped out. {active.Fault}");
                await _directory.RefreshAsync(request.Modules.Select(_directory.Find)).WaitAsync(excitation.Ended);
                var records = await RunAsync(actor, request, excitation, outputs, accepted);
                excitation.End(Ending.By(actor, EndCause.Finished, "The calibration was finished."));
                _audit.AppendSoon(new AuditEvent(actor, "calibration.stop", "Finished calibrating.") { Subject = subject });
                Outcome = new CalibrationOutcome(actor.Name, records, null);
                return records;
            }
            catch (Exception failure) when (accepted.Task.IsCompleted)
            {
                Outcome = new CalibrationOutcome(actor.Name, [], excitation.Ending?.Reason ?? failure.Message);
                throw;
            }
            finally
            {
                // Off before the streams are closed, whatever went wrong.
                excitation.End(Ending.BySystem(EndCause.Fault, "It was given up before it had finished."));
                Progress = null;
            }
        });

    private async Task<IReadOnlyList<CalibrationRecord>> RunAsync(
        Actor actor, CalibrationRequest request, Excitation excitation, ModuleOutputs outputs, TaskCompletionSource accepted)
    {
        var groups = request.Modules.Select(_directory.Find).Distinct().Chunk(request.Standards is null ? ModulesAtOnce : 1)
            .Select(group =>
                group.Select(link => (Link: link, Plans: Plans(link, request, ShareOfLimit / group.Length))).ToList()).ToList();
        var modules = groups.SelectMany(group => group).ToList();
        var planned = modules.SelectMany(module => module.Plans).Select(plan => plan.Channel);
        if (request.Channels.Except(planned).ToList() is [var missing, ..])
        {
            throw new InvalidRequestException($"No module has an impedance input {missing} to calibrate. Leave it out.");
        }

        excitation.RequireWithinLimit([]);
        await excitation.AuthoriseAsync(
            new AuditEvent(actor, "calibration.start",
                $"Started calibrating {string.Join(", ", modules.Select(module => module.Link.Title))}.")
            {
                Subject = excitation.Subject,
                Details = new
                {
                    shareOfLimitAtMost = ShareOfLimit,
                    inputs = modules.SelectMany(module => module.Plans).Select(plan => new
                    {
                        identity = plan.Module.Identity.ToString(),
                        plan.Channel,
                        plan.Standards,
                        tonesAtMost = plan.AllBatches,
                    }),
                },
            },
            modules.ConvertAll(module => new PlannedOutput(
                module.Link, [.. module.Plans.SelectMany(plan => plan.AllBatches).SelectMany(batch => batch)])));

        accepted.SetResult();
        var (stepsDone, stepCount) = (0, modules.Sum(module => module.Plans.Sum(plan => plan.StepCount)));
        void StepDone(string step) =>
            Progress = new CalibrationProgress(actor.Name, Interlocked.Increment(ref stepsDone) / (double)stepCount, step, null);
        List<CalibrationRecord> records = [];
        foreach (var group in groups)
        {
            var done = await Task.WhenAll(
                group.Select(module => CalibrateModuleAsync(actor, outputs, module.Link, module.Plans, StepDone)));
            records.AddRange(done.SelectMany(each => each));
        }

        return records;
    }

    private List<CalibrationPlan> Plans(ModuleLink link, CalibrationRequest request, double shareOfLimit)
    {
        var module = _directory.RequireUsable(link);
        List<CalibrationPlan> plans = [.. module.ImpedanceChannels.Where(channel => module.SourceOf(channel) is not null)
            .Where(channel => request.Channels.Count == 0 || request.Channels.Contains(channel))
            .Select(channel => new CalibrationPlan(module, channel, request, shareOfLimit))];
        var which = request.Channels.Count == 0 ? "" : " such";
        return plans.Count > 0
            ? plans
            : throw new InvalidRequestException($"{module.Id} has no{which} impedance input to calibrate.");
    }

    private async Task<List<CalibrationRecord>> CalibrateModuleAsync(
        Actor actor, ModuleOutputs outputs, ModuleLink link, List<CalibrationPlan> plans, Action<string> stepDone)
    {
        try
        {
            var tap = new PhasorTap();
            var active = outputs.Attach(link, tap.Take);
            List<CalibrationRecord> records = [];
            foreach (var plan in plans)
            {
                var onFixture = plan.Standards.Method == CalibrationMethod.Fixture;
                var probe = new StandardProbe(outputs, active, tap, plan.Channel, onFixture);
                var result = await new CalibrationProcedure(
                    plan, probe, standard => onFixture ? Task.CompletedTask : AskAsync(outputs, active, plan, standard),
                    step => stepDone($"{plan.Module.Id}: {step}")).RunAsync();
                await outputs.SwitchOffAsync(active);
                records.Add(Store(actor, plan, result, probe.TemperaturesC));
            }

            await outputs.ReleaseAsync(active);
            return records;
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            outputs.Gate.Abandon(EndCause.Fault, failure.Message);
            throw;
        }
    }

    private async Task AskAsync(ModuleOutputs outputs, ActiveModule active, CalibrationPlan plan, Standard standard)
    {
        await outputs.SwitchOffAsync(active);
        _connected = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var leads = plan.Module.UsualElectrodes(plan.Channel) is { } usual ? $" ({usual})" : "";
        var prompt = $"Connect {standard} to channel {plan.Channel} of {plan.Module.Id}{leads}, with no person attached.";
        Progress = Progress! with { Prompt = prompt };
        await _connected.Task.WaitAsync(outputs.Ended);
        Progress = Progress with { Prompt = null };
    }

    private CalibrationRecord Store(Actor actor, CalibrationPlan plan, CalibrationResult result, List<double> temperaturesC)
    {
        var record = new CalibrationRecord
        {
            ModuleKey = plan.Module.Key,
            SerialNumber = plan.Module.Id,
            Firmware = plan.Module.Identity.Firmware,
            Channel = plan.Channel,
            TemperatureC = temperaturesC.Average(),
            Person = actor.Name,
            CreatedUtc = _time.GetUtcNow().UtcDateTime,
            Method = plan.Standards.Method,
            IsVirtual = plan.Module.Description.IsVirtual,
            Failure = CalibrationVerdict.Failure(result, temperaturesC.Max() - temperaturesC.Min()),
            ResultJson = CalibrationRecord.ToJson(result),
        };
        _calibrations.Add(actor, record);
        return record;
    }
}
