using BioZ.Acquisition.Live;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Instruments.Modules;
using BioZ.Instruments.Modules.Planning;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>What operators do with runs. A page, a route and a command all come through here.</summary>
public sealed class Experiment
{
    private const int MaxRecordingDays = 366;

    private readonly RunStarter _starter;
    private readonly RunPlanner _planner;
    private readonly ModuleDirectory _directory;
    private readonly Interlock _interlock;
    private readonly ControlDesk _control;
    private readonly TimeProvider _time;

    internal Experiment(
        RunStarter starter, RunPlanner planner, ModuleDirectory directory, Interlock interlock, ControlDesk control,
        TimeProvider time) =>
        (_starter, _planner, _directory, _interlock, _control, _time) = (starter, planner, directory, interlock, control, time);

    /// <summary>The run that is going on, or else the last one.</summary>
    public Run? Run { get; private set; }

    /// <summary>The plan of the run that is going on; null if none is.</summary>
    public RunPlan? RunningPlan => Run is { EndReason: null } run ? run.Plan : null;

    /// <summary>What a start or change would do, from what the modules last said. It changes nothing.</summary>
    public RunPlan Preview(Actor actor, RunRequest request)
    {
        actor.Require(Roles.Any, "plan a run");
        return _planner.Plan(request);
    }

    /// <summary>Returns once the current is on and the ranges have settled.</summary>
    public Task<Run> StartAsync(Actor actor, RunRequest request) => StartAsync(actor, "start a run", request);

    /// <summary>New tones, waveforms, electrodes or ranges for the same inputs, checked like a start.</summary>
    public Task<Run> ChangeAsync(Actor actor, RunRequest request) => ChangeAsync(actor, request, startedFrom: null);

    /// <inheritdoc cref="ChangeAsync(Actor, RunRequest)"/>
    /// <param name="startedFrom">The <see cref="Run.Revision"/> that the change was made from, or null.</param>
    internal Task<Run> ChangeAsync(Actor actor, RunRequest request, string? startedFrom) =>
        InTurnAsync(actor, "change the run", request, run => ChangeRunAsync(actor, run, request, startedFrom));

    /// <summary>Switches modules that dropped out back on, checked like a start. Only a person ever does this.</summary>
    /// <remarks>Modules that are still away stay out, and can be resumed later.</remarks>
    public Task<Run> ResumeAsync(Actor actor) => InTurnAsync(actor, "resume modules", null, async run =>
    {
        if (run.Dropouts.Count == 0)
        {
            throw new InvalidRequestException("No module has dropped out.");
        }

        var modules = run.RequireModules();
        var returning = await _directory.FindAnsweringAsync([.. run.Dropouts.Keys]);
        var running = modules.ActiveModules.Where(module => module.Fault is null).Select(module => module.Link);
        var plan = _planner.PlanResume(run.Plan, running, returning);
        var ids = returning.ConvertAll(link => link.Title);
        var opening = $"Switched {string.Join(", ", ids)} on again. ";
        await run.ApplyAsync(actor, await modules.CheckResumeAsync(plan, ids), "run.resume", opening);
        return run;
    });

    /// <summary>Ends this host's run in good order. Unlike STOP, it leaves other programs' modules alone.</summary>
    public Task FinishAsync(Actor actor)
    {
        _control.Require(actor, "finish the run");
        Run?.Finish(actor);
        return Run?.Completion ?? Task.CompletedTask;
    }

    /// <param name="duration">Exactly this long; null to go on until ended.</param>
    public Task<SessionRecording> StartRecordingAsync(Actor actor, SessionNotes notes, TimeSpan? duration = null) =>
        InTurnAsync(actor, "record", null, async run =>
        {
            if (run.Plan.IsLeadTest)
            {
                throw new InvalidRequestException("A lead test measures a fixture, not the subject, and cannot be recorded.");
            }

            var subjectCode = string.IsNullOrWhiteSpace(notes.SubjectCode) ? run.SubjectCode : notes.SubjectCode;
            var protocol = string.IsNullOrEmpty(notes.Protocol) ? run.Plan.Request.Protocol : notes.Protocol;
            var checkedNotes = (notes with { SubjectCode = subjectCode, Protocol = protocol }).Checked();
            long? frameCount = duration is { } length ? (long)RecordingTime(length.TotalSeconds).TotalMilliseconds : null;
            var recording = await run.Recordings.StartAsync(actor, checkedNotes, frameCount);
            run.NameSubject(actor, checkedNotes.SubjectCode);
            return recording;
        });

    public async Task<RecordingResult> StopRecordingAsync(Actor actor)
    {
        _control.Require(actor, "end the recording");
        return await (Run ?? throw new InvalidRequestException("Nothing is being recorded.")).Recordings.Stop(actor).Completion;
    }

    /// <summary>Marks this moment. Any operator may, with or without control.</summary>
    /// <exception cref="InvalidRequestException">Nothing is being recorded.</exception>
    public void Mark(Actor actor, string text) => Mark(actor, text, timeS: null, durationS: 0);

    /// <summary>Marks a time or a stretch of the session that is being recorded, from modules or a bench meter.</summary>
    /// <param name="timeS">From the session's start; null for this moment.</param>
    /// <exception cref="InvalidRequestException">The mark cannot be kept. The message says why.</exception>
    internal SessionMark Mark(Actor actor, string text, double? timeS, double durationS)
    {
        actor.Require(Roles.Operator, "add a mark");
        return (Run ?? throw SessionMark.NotRecording()).Recordings.Mark(actor, text, timeS, durationS);
    }

    /// <summary>A short stretch of one input's raw samples, for a scope.</summary>
    public async Task<RawCapture> CaptureAsync(Actor actor, string module, int channel)
    {
        actor.Require(Roles.Any, "look at raw samples");
        var input = Running().Sources.Modules?.FindChannel(module, channel)
            ?? throw new InvalidRequestException("That input is not in the run.");
        var capture = input.CaptureAsync();
        return await Task.WhenAny(capture, Task.Delay(TimeSpan.FromSeconds(3), _time)) == capture
            ? await capture
            : throw new TimeoutException($"{module} sends no samples. Check its link.");
    }

    /// <exception cref="InvalidRequestException">It is too short or too long.</exception>
    public static TimeSpan RecordingTime(double seconds) => seconds is >= 0.001 and <= MaxRecordingDays * 86_400
        ? TimeSpan.FromMilliseconds(Math.Round(1000 * seconds))
        : throw new InvalidRequestException($"A recording lasts from 1 ms to {MaxRecordingDays} days.");

    /// <param name="doing">Completes "Could not" in the audit entry of a refusal.</param>
    /// <param name="isLeadTest">Only the lead test itself may start on the ring fixture.</param>
    internal Task<Run> StartAsync(Actor actor, string doing, RunRequest request, bool isLeadTest = false) =>
        _interlock.LogRefusalAsync(actor, doing, request, async stops =>
        {
            _control.Require(actor, doing);
            return request.RingOhms is null || isLeadTest
                ? Run = await _starter.StartAsync(actor, request, stops)
                : throw new InvalidRequestException(
                    "That was a lead test, which measures the module's ring fixture. Start a run on the subject under Set-up.");
        });

    private async Task<Run> ChangeRunAsync(Actor actor, Run run, RunRequest request, string? startedFrom)
    {
        var now = FormattableString.Invariant($"It is at {100 * run.Plan.ShareOfLimit:0} % of the limit.");
        Revisions.Require(startedFrom, run.Revision, "The running set-up", now);
        var modules = run.RequireModules();
        var plan = _planner.Plan(request with { Sources = run.Plan.Request.Sources }, run.Plan.IsSynchronised);
        if (!plan.HasSameInputsAs(run.Plan))
        {
            throw new InvalidRequestException("Only tones and ranges can change during a run. Stop, and start a new one.");
        }

        if (plan.Schedule is not null || run.Plan.Schedule is not null)
        {
            throw new InvalidRequestException(
                "A sweep or scan cannot change, begin or end during a run. Stop, and start a new one.");
        }

        await _directory.RefreshAsync([]);
        var subjectCode = RunStarter.SubjectCodeOf(request);
        await run.ApplyAsync(actor, modules.CheckChange(plan), "run.change");
        run.NameSubject(actor, subjectCode);
        return run;
    }

    private Run Running() => Run is { EndReason: null } run
        ? run
        : throw new InvalidRequestException($"No run is going on. {Run?.EndReason ?? "Start one first."}");

    private Task<T> InTurnAsync<T>(Actor actor, string doing, object? request, Func<Run, Task<T>> change) =>
        _interlock.LogRefusalAsync(actor, doing, request, async _ =>
        {
            _control.Require(actor, doing);
            var run = Running();
            await run.Turn.WaitAsync();
            try
            {
                return await change(run.EndReason is null ? run : throw new OperationCanceledException());
            }
            finally
            {
                run.Turn.Release();
            }
        });
}
