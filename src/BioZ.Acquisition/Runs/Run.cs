using BioZ.Acquisition.Live;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs.Steps;
using BioZ.Acquisition.Safety;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>One measurement, from current on to current off. Viewers read it; <see cref="Experiment"/> changes it.</summary>
public sealed class Run
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(20);

    private readonly Excitation _excitation;
    private readonly Laboratory _lab;
    private readonly RunFeeds _feeds;
    private readonly RunMarker _marker;

    internal Run(string id, Actor actor, RunPlan plan, Excitation excitation, Laboratory lab)
    {
        (_excitation, _lab) = (excitation, lab);
        Id = id;
        Operator = actor.Name;
        Plan = plan;
        SubjectCode = plan.Request.SubjectCode;
        StartedUtc = lab.Time.GetUtcNow().UtcDateTime;
        _feeds = new RunFeeds(plan, excitation, lab.Alarms, lab.Background, lab.Time);
        Stepper = plan.Schedule is null ? null : new Stepper(plan, _feeds, excitation, lab.Time);
        Scans = [.. Stepped.Select(input => input.Scan).OfType<LiveScan>()];
        Recordings = new RunRecordings(_feeds.Context, _feeds.Modules, Stepper, lab.Sessions, lab.Alarms);
        _marker = RunMarker.Hold(lab, id, actor, "a run");
        excitation.Dropped += OnDropped;
        Completion = Task.Run(FollowAsync);
        lab.Background.Watch("winding a run down", Completion);
    }

    public string Id { get; }
    public string Operator { get; }
    public DateTime StartedUtc { get; }
    public RunPlan Plan { get; private set; }

    /// <summary>The code that was given at the start, or since then for a recording. Empty if none was.</summary>
    public string SubjectCode { get; private set; }

    /// <summary>Differs between runs, and after a change to the settings.</summary>
    public string Revision => Storage.Revisions.Of(new { Id, Plan.Request });

    /// <summary>A new list whenever the settings change.</summary>
    public IReadOnlyList<LiveTrack> Tracks { get; private set; } = [];

    /// <summary>The inputs that scan. Their patterns' tracks are recorded, but are not among <see cref="Tracks"/>.</summary>
    public IReadOnlyList<LiveScan> Scans { get; }

    /// <summary>The latest, timed in the same milliseconds as <see cref="NowFrame"/>.</summary>
    public IReadOnlyList<SessionEvent> Events => _feeds.Context.Output.Events;

    /// <summary>The present, in the milliseconds that the live tracks' rows count.</summary>
    public long NowFrame => _feeds.Context.Clock.NowFrame;

    public long LostFrames => _feeds.Context.Output.LostFrames;
    public SessionRecording? Recording => Recordings.Current;

    /// <summary>Null while it is going on.</summary>
    public string? EndReason => _excitation.EndReason;

    /// <summary>Why it ended and who ended it; null while it is going on.</summary>
    public Ending? Ending => _excitation.Ending;

    /// <summary>Completes when it has ended and its recording is on disk.</summary>
    public Task Completion { get; }

    /// <summary>Why each module that has dropped out did, by its id.</summary>
    public IReadOnlyDictionary<string, string> Dropouts => _feeds.Modules
        .Select(feed => (feed.Module.Id, feed.Drive?.Fault))
        .Where(module => module.Fault is not null)
        .ToDictionary(module => module.Id, module => module.Fault!);

    internal RunRecordings Recordings { get; }
    internal Stepper? Stepper { get; }
    internal IEnumerable<ModuleDrive> Drives => _feeds.Modules.Select(feed => feed.Drive).OfType<ModuleDrive>();

    /// <summary>Held by whatever changes the run, so that changes take turns.</summary>
    internal SemaphoreSlim Turn { get; } = new(1, 1);

    private IEnumerable<SteppedInput> Stepped => Stepper?.Inputs ?? [];

    /// <summary>When a frame of this run was, by the host's clock.</summary>
    public DateTime UtcOf(double frame) => _feeds.Context.Clock.UtcOf(frame);

    internal ChannelFeed? FindChannel(string module, int channel) =>
        Array.Find(_feeds.Modules, feed => feed.Module.Id == module)?.Channels.FirstOrDefault(each => each.Channel == channel);

    internal void Note(SessionEventKind kind, string text, string? author = null, string? module = null) =>
        _feeds.Context.Output.Note(new SessionEvent(NowFrame, kind, text) { Author = author, Module = module });

    /// <summary>Each module as it was last seen, even one that has since been forgotten.</summary>
    internal List<ModuleStatus> ModuleStatuses() =>
        [.. _feeds.Modules.Select(feed => _lab.Modules.StatusOf(feed.Drive!.Link) with { Facts = feed.Module })];

    /// <summary>Puts a plan into effect. A refusal changes nothing; a failure once modules are touched ends the run.</summary>
    /// <remarks>Only a module that fails on its way back in just drops out again, and the others go on.</remarks>
    /// <param name="joiningIds">The modules to take in, which are new or have dropped out. Null changes those that are in.</param>
    internal async Task ApplyAsync(Actor actor, RunPlan plan, string action, IReadOnlyCollection<string>? joiningIds)
    {
        var joining = joiningIds is not null;
        var feeds = joining ? await _feeds.JoiningAsync(joiningIds!) : _feeds.Changing();
        var isReturn = joining && feeds.All(feed => feed.Drive is not null);
        var links = feeds.Select(feed => _lab.Directory.Find(feed.Module.Id)).ToList();
        var planned = links.Zip(feeds, (link, feed) => (Link: link, plan.SettingsOf(feed.Module).Tones)).ToList();
        _excitation.RequireWithinLimit(planned);
        var isFirst = Stepper is { HasStarted: false };
        if (isFirst)
        {
            Stepper!.RequireWithinLimit(planned, module => _lab.Directory.Find(module.Id));
        }

        links.ForEach(link => _lab.Directory.RequireUsable(link));
        await _excitation.AuditAsync(
            EntryFor(actor, action, plan, isReturn ? $"Switched {string.Join(", ", joiningIds!)} on again. " : ""),
            links.Zip(feeds).SelectMany(each => plan.Sites.Where(site => site.Module.Id == each.Second.Module.Id)
                .SelectMany(site => site.Flowing).Select(tone => (each.First, tone))));
        try
        {
            if (joining)
            {
                await _feeds.AttachAsync(feeds, links);
            }

            Plan = plan;
            Recordings.NoteChange(plan, actor);
            await _feeds.EnergiseAsync(feeds, plan);
            var sweeps = Stepped.Select(input => input.Sweep).OfType<LiveTrack>();
            Tracks = [.. _feeds.Channels.SelectMany(channel => channel.Tracks), .. sweeps];
            await (isFirst ? Stepper!.StartAsync() : Task.CompletedTask);
            await _feeds.SettleAsync(feeds);
        }
        catch (Exception failure) when (isReturn && failure is IOException or TimeoutException)
        {
            Array.ForEach(feeds, feed => feed.Drive!.Complain(failure.Message));
            throw;
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            _lab.Interlock.Abandon(_excitation, EndCause.Fault, failure.Message);
            throw;
        }
    }

    internal void Finish(Actor actor)
    {
        if (_excitation.End(Ending.By(actor, EndCause.Finished, $"Finished by {actor.Name}.")))
        {
            _lab.Audit.AppendSoon(EntryFor(actor, "run.stop", Plan, "") with { Summary = "Finished the run." });
        }
    }

    /// <summary>Logs a subject code that is given, or replaced, while the current is on. An empty code changes nothing.</summary>
    internal void NameSubject(Actor actor, string code)
    {
        if (code != "" && code != SubjectCode)
        {
            var change = SubjectCode == "" ? "Named the subject of the run. " : $"Replaced the subject code {SubjectCode}. ";
            SubjectCode = code;
            _lab.Audit.AppendSoon(EntryFor(actor, "run.subject", Plan, change));
        }
    }

    /// <summary>One entry that says who put what current on which subject.</summary>
    private AuditEvent EntryFor(Actor actor, string action, RunPlan plan, string opening)
    {
        var subject = plan.IsLeadTest ? "" : SubjectCode == "" ? "No subject code was given. " : $"Subject {SubjectCode}. ";
        return new AuditEvent(actor, action, opening + subject + plan.Describe())
        {
            Subject = Id,
            Details = plan.AuditDetails(SubjectCode),
        };
    }

    private void OnDropped(ModuleDrive drive)
    {
        Array.Find(_feeds.Modules, feed => feed.Drive == drive)?.Detach();
        Note(SessionEventKind.Alarm, $"{drive.Facts.Id} dropped out. {drive.Fault}", module: drive.Facts.Id);
        if (Stepped.Any(input => input.Module.Drive == drive))
        {
            _lab.Interlock.Abandon(
                _excitation, drive.FaultCause, $"{drive.Facts.Id} dropped out of its sweep or scan. {drive.Fault}");
        }
        else if (_feeds.Modules.All(feed => feed.Drive?.Fault is not null))
        {
            _lab.Interlock.Abandon(
                _excitation, drive.FaultCause, $"{drive.Facts.Id} dropped out, and no module is left. {drive.Fault}");
        }
    }

    private async Task FollowAsync()
    {
        try
        {
            while (EndReason is null)
            {
                await Task.Delay(Tick, _lab.Time);
                _feeds.Watch();
                await FinishRecordingIfDueAsync();
            }
        }
        catch (Exception failure)
        {
            // Unless the run is wound down below, its current stays on and no other can start.
            _lab.Interlock.Abandon(_excitation, EndCause.Fault, failure.Message);
            _lab.Alarms.Raise(AlarmKind.Trip, null, $"The run failed, and its current was switched off. {failure.Message}");
        }

        await (Stepper?.Completion ?? Task.CompletedTask);
        await _feeds.DrainAsync();
        _marker.Dispose();
        await _excitation.DisposeAsync();
        await Turn.WaitAsync();
        var closing = Recordings.FinishNowAsync(Ending!);
        Turn.Release();
        await closing;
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
