using BioZ.Acquisition.Live;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Instruments;
using BioZ.Instruments.Modules;
using BioZ.Instruments.Modules.Samples;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>
/// One measurement: some sources and zero or more outputs. Viewers read it; <see cref="Experiment"/> changes it.
/// </summary>
public sealed class Run
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(20);

    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Actor _operator;
    private readonly RunPlan _planWithoutModules;
    private readonly Excitation _excitation;
    private readonly RunTracks _tracks;
    private readonly AuditLog _audit;
    private readonly TimeProvider _time;
    private volatile Actor? _finishedBy;

    /// <param name="request">Without the operator's confirmations, which hold for one run alone.</param>
    internal Run(
        Actor actor, RunRequest request, Excitation excitation, SessionStore sessions, AuditLog audit, AlarmBoard alarms,
        TimeProvider time)
    {
        (_operator, _excitation, _audit, _time) = (actor, excitation, audit, time);
        _planWithoutModules = new RunPlan(request, [], [], ShareOfLimit: 0, IsSynchronised: true);
        _tracks = new RunTracks(new RunClock(time), alarms);
        (SubjectCode, StartedUtc) = (request.SubjectCode, time.GetUtcNow().UtcDateTime);
        Sources = new RunSources(_tracks, excitation, time);
        Recordings = new RunRecordings(this, _tracks, Sources, sessions, alarms);
    }

    public string Id => _excitation.Subject;
    public string Operator => _operator.Name;
    public DateTime StartedUtc { get; }

    /// <summary>What its modules measure. It lists no module if the run has other sources alone.</summary>
    public RunPlan Plan => Sources.Modules?.Plan ?? _planWithoutModules;

    /// <summary>The code that was given at the start, or since then for a recording. Empty if none was.</summary>
    public string SubjectCode { get; private set; }

    /// <summary>Differs between runs, and after a change to the settings.</summary>
    public string Revision => Storage.Revisions.Of(new { Id, Plan.Request });

    /// <summary>A new list whenever the settings change.</summary>
    public IReadOnlyList<LiveTrack> Tracks => _tracks.Live;

    /// <summary>The inputs that scan. Their patterns' tracks are recorded, but are not among <see cref="Tracks"/>.</summary>
    public IReadOnlyList<LiveScan> Scans => Sources.Modules?.Scans ?? [];

    /// <summary>The latest, timed in the same milliseconds as <see cref="NowFrame"/>.</summary>
    public IReadOnlyList<SessionEvent> Events => _tracks.Events;

    /// <summary>The present, in the milliseconds that the live tracks' rows count.</summary>
    public long NowFrame => _tracks.Clock.NowFrame;

    public long LostFrames => _tracks.LostFrames;
    public SessionRecording? Recording => Recordings.Current;

    /// <summary>Null while it is going on.</summary>
    public string? EndReason => Ending?.Reason;

    /// <summary>Why it ended and who ended it; null while it is going on.</summary>
    public Ending? Ending => _excitation.Ending;

    /// <summary>Completes when it has ended and its recording is on disk.</summary>
    public Task Completion => _completion.Task;

    /// <summary>Why each module that has dropped out did, by its id.</summary>
    public IReadOnlyDictionary<string, string> Dropouts => Sources.Modules?.Dropouts ?? new Dictionary<string, string>();

    internal RunSources Sources { get; }
    internal RunRecordings Recordings { get; }

    /// <summary>The recording of a run that is recorded throughout, also after it has ended. Null for any other run.</summary>
    internal SessionRecording? WholeRecording { get; private set; }

    /// <summary>A person has asked for it to end after the sweep that is going on.</summary>
    internal bool IsFinishing => _finishedBy is not null;

    /// <summary>Held by whatever changes the run, so that changes take turns.</summary>
    internal SemaphoreSlim Turn { get; } = new(1, 1);

    /// <summary>When a frame of this run was, by the host's clock.</summary>
    public DateTime UtcOf(double frame) => _tracks.Clock.UtcOf(frame);

    /// <summary>Reads <see cref="Tracks"/>: in session time while recording, and otherwise in time since the run began.</summary>
    /// <remarks>Ask again for each look, since the tracks and the zero of time are those of this moment.</remarks>
    public ITrackReader Read() => ReadFrom(_tracks.Recorder?.StartFrame ?? 0);

    /// <param name="zeroMs">The run time that is to count as zero.</param>
    internal LiveReader ReadFrom(long zeroMs) =>
        new(Tracks, [.. Sources.All.SelectMany(source => source.Instruments)], Events, zeroMs);

    /// <exception cref="InvalidRequestException">The run has no module.</exception>
    internal ModuleSource RequireModules() => Sources.Modules
        ?? throw new InvalidRequestException("This run has no BioZ module. To change it, stop it and start a new one.");

    internal void Note(SessionEventKind kind, string text, string? author = null, string? module = null) =>
        _tracks.Note(new SessionEvent(NowFrame, kind, text) { Author = author, Module = module });

    /// <summary>Stores the audit entry, sets the open sources up, and lets them measure.</summary>
    /// <param name="request">As it was asked for, with the operator's confirmations.</param>
    internal async Task StartAsync(RunRequest request)
    {
        await _excitation.AuthoriseAsync(
            RunEntries.Start(_operator, this, request), [.. Sources.Outputs], request.NoPersonConnected);
        foreach (var source in Sources.All)
        {
            await source.StartAsync();
        }

        if (request.RecordAs is { } notes)
        {
            _excitation.ThrowIfEnded();
            WholeRecording = await Recordings.StartWithRunAsync(_operator, notes, Sources.Measure);
        }
        else
        {
            Sources.Measure(NowFrame);
        }
    }

    /// <summary>Follows the run to its end and winds it down. Call it once, whether or not the start succeeded.</summary>
    /// <param name="marker">Released once the outputs are off.</param>
    internal Task Follow(IDisposable? marker)
    {
        _ = Task.Run(() => FollowAsync(marker)).ContinueWith(_completion.SetFromTask, TaskScheduler.Default);
        return Completion;
    }

    /// <summary>Stores the audit entry of a change or a resume, and puts it into effect. A refusal changes nothing.</summary>
    /// <param name="opening">Begins the entry's summary.</param>
    internal async Task ApplyAsync(Actor actor, PlanChange change, string action, string opening = "")
    {
        await _excitation.AuthoriseAsync(RunEntries.Of(actor, action, this, change.Plan, opening), change.Outputs);
        Recordings.NoteChange(change.Plan, actor);
        await RequireModules().ApplyAsync(change);
    }

    internal void Finish(Actor actor) => Finish(actor, $"Finished by {actor.Name}.");

    /// <summary>Lets the sources finish the sweep that is going on. STOP does not wait for that.</summary>
    internal void FinishAfterSweep(Actor actor)
    {
        _finishedBy ??= actor;
        Sources.Finish();
    }

    /// <summary>Logs a subject code that is given, or replaced, while the current is on. An empty code changes nothing.</summary>
    internal void NameSubject(Actor actor, string code)
    {
        if (code != "" && code != SubjectCode)
        {
            var change = SubjectCode == "" ? "Named the subject of the run. " : $"Replaced the subject code {SubjectCode}. ";
            SubjectCode = code;
            _audit.AppendSoon(RunEntries.Of(actor, "run.subject", this, Plan, change));
        }
    }

    private void Finish(Actor actor, string reason)
    {
        if (_excitation.End(Ending.By(actor, EndCause.Finished, reason)))
        {
            _audit.AppendSoon(RunEntries.Of(actor, "run.stop", this, Plan) with { Summary = "Finished the run." });
        }
    }

    private async Task FollowAsync(IDisposable? marker)
    {
        try
        {
            while (Ending is null)
            {
                await Task.Delay(Tick, _time);
                EndIfDone();
                await FinishRecordingIfDueAsync();
            }
        }
        catch (Exception failure)
        {
            // Unless the run is wound down below, its current stays on and no other can start.
            _excitation.Abandon(EndCause.Fault, failure.Message);
            _excitation.RaiseAlarm(AlarmKind.Trip, null, $"The run failed, and its current was switched off. {failure.Message}");
        }

        string? unconfirmed = null;
        try
        {
            await using (_excitation)
            await using (Sources)
            using (marker)
            {
                unconfirmed = await _excitation.ConfirmOffAsync();
                await (Sources.Measuring ?? Task.CompletedTask);
            }
        }
        finally
        {
            await Turn.WaitAsync();
            var closing = Recordings.FinishNowAsync(Ending!, unconfirmed);
            Turn.Release();
            await closing;
        }
    }

    /// <summary>Ends a run whose sources have all stopped, or that is recorded throughout and has lost its recording.</summary>
    private void EndIfDone()
    {
        if (Sources.Measuring is { IsCompleted: true })
        {
            var finisher = _finishedBy;
            Finish(
                finisher ?? _operator, finisher is null ? "All that was planned was measured." : $"Finished by {finisher.Name}.");
        }
        else if (WholeRecording?.Completion is { IsCompletedSuccessfully: true, Result.Ending: { } ending })
        {
            if (ending.Cause == EndCause.Finished)
            {
                Finish(ending.AuditActor());
            }
            else
            {
                _excitation.Abandon(ending.Cause, ending.Reason);
            }
        }
    }

    private async Task FinishRecordingIfDueAsync()
    {
        if (await Turn.WaitAsync(0))
        {
            try
            {
                Recordings.FinishIfDue();
            }
            finally
            {
                Turn.Release();
            }
        }
    }
}
