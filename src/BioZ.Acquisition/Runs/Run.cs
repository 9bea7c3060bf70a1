using BioZ.Acquisition.Live;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Safety;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>One measurement, from current on to current off. Viewers read it; <see cref="Experiment"/> changes it.</summary>
public sealed class Run
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly Excitation _excitation;
    private readonly Laboratory _lab;
    private readonly FeedContext _context;
    private readonly ModuleFeed[] _feeds;
    private readonly Dictionary<string, string?> _grandmasters = [];
    private ChannelFeed[] _driving = [];

    internal Run(string id, Actor actor, RunPlan plan, Excitation excitation, Laboratory lab)
    {
        (Id, Operator, Plan, _excitation, _lab, StartedUtc) = (id, actor.Name, plan, excitation, lab, lab.Time.GetUtcNow().UtcDateTime);
        var clock = new RunClock(lab.Time, plan.IsSynchronised && plan.Modules.Count > 1);
        _context = new FeedContext(clock, new RunOutput(clock, lab.Alarms), plan.Modules.Count > 1, () => Array.TrueForAll(_driving, each => each.IsFlowing));
        _feeds = [.. plan.Modules.Select(module => new ModuleFeed(module, plan, _context, excitation.Ended))];
        Recordings = new RunRecordings(_context, _feeds, lab.Sessions, lab.Alarms, lab.Time);
        excitation.Dropped += OnDropped;
        Completion = Task.Run(FollowAsync);
    }

    public string Id { get; }
    public string Operator { get; }
    public DateTime StartedUtc { get; }
    public RunPlan Plan { get; private set; }

    /// <summary>A new list whenever the settings change.</summary>
    public IReadOnlyList<LiveTrack> Tracks { get; private set; } = [];

    /// <summary>The latest, timed in the same milliseconds as <see cref="NowFrame"/>.</summary>
    public IReadOnlyList<SessionEvent> Events => _context.Output.Events;

    /// <summary>The present, in the milliseconds that the live tracks' rows count.</summary>
    public long NowFrame => _context.Clock.NowFrame;

    public long LostFrames => _context.Output.LostFrames;
    public SessionRecording? Recording => Recordings.Current;

    /// <summary>Null while it is going on.</summary>
    public string? EndReason => _excitation.EndReason;

    /// <summary>Completes when it has ended and its recording is on disk.</summary>
    public Task Completion { get; }

    /// <summary>Why each module that has dropped out did, by its id.</summary>
    public IReadOnlyDictionary<string, string> Dropouts =>
        _feeds.Where(feed => feed.Drive?.Fault is not null).ToDictionary(feed => feed.Module.Id, feed => feed.Drive!.Fault!);

    internal RunRecordings Recordings { get; }

    /// <summary>Held by whatever changes the run, so that changes take turns.</summary>
    internal SemaphoreSlim Turn { get; } = new(1, 1);

    /// <summary>When a frame of this run was, by the host's clock.</summary>
    public DateTime UtcOf(double frame) => _lab.Time.GetUtcNow().UtcDateTime.AddMilliseconds(frame - NowFrame);

    internal ChannelFeed? FindChannel(string module, int channel) =>
        Array.Find(_feeds, feed => feed.Module.Id == module)?.Channels.FirstOrDefault(each => each.Channel == channel);

    internal void Note(SessionEventKind kind, string text, string? author = null, string? module = null) =>
        _context.Output.Note(new SessionEvent(NowFrame, kind, text) { Author = author, Module = module });

    /// <summary>Puts a plan into effect. A refusal before any module is touched leaves the run as it was; a later failure ends it.</summary>
    /// <param name="joining">Whether modules that are not in the run yet, or have dropped out, are taken in.</param>
    internal async Task ApplyAsync(Actor actor, RunPlan plan, string action, bool joining)
    {
        var feeds = Array.FindAll(_feeds, feed => joining ? feed.Drive is null || feed.Dropout is not null : feed.Drive?.Fault is null && feed.Module.ImpedanceChannels.Count > 0);
        var links = feeds.Select(feed => _lab.Directory.Find(feed.Module.Id)).ToList();
        var settings = feeds.Select(feed => plan.SettingsOf(feed.Module)).ToList();
        _excitation.RequireWithinLimit([.. links.Zip(settings, (link, each) => (link, each.Tones))]);
        links.ForEach(link => _lab.Directory.RequireUsable(link));
        await _excitation.AuditAsync(
            new AuditEvent(actor, action, plan.Describe()) { Subject = Id, Details = plan.AuditDetails() },
            links.Zip(settings).SelectMany(each => each.Second.Tones.Select(tone => (each.First, tone))));
        try
        {
            if (joining)
            {
                await AttachAsync(feeds, links);
            }

            Plan = plan;
            Recordings.NoteChange(plan, actor);
            await _excitation.EnergiseAsync(
                [.. feeds.Zip(settings, (feed, each) => (feed.Drive!, each))],
                (drive, counter) => Array.Find(feeds, feed => feed.Drive == drive)!.Arm(plan, counter));
            Tracks = [.. _feeds.SelectMany(feed => feed.Channels).SelectMany(channel => channel.Tracks)];
            _driving = [.. _feeds.SelectMany(feed => feed.Channels).Where(channel => channel.Tracks.Any(live => live.Track.Kind == TrackKind.Impedance))];

            // A loose lead never steadies. It is flagged and alarmed, and no reason to refuse.
            await WaitAsync(() => feeds.All(feed => feed.Drive!.Fault is not null || feed.Channels.All(channel => channel.IsSteady)), _excitation.Ended);
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            _lab.Interlock.Abandon(_excitation, failure.Message);
            throw;
        }
    }

    internal void Finish(Actor actor)
    {
        if (_excitation.End($"Finished by {actor.Name}."))
        {
            _lab.Audit.AppendSoon(new AuditEvent(actor, "run.stop", "Finished the run.") { Subject = Id, Details = Plan.AuditDetails() });
        }
    }

    private async Task AttachAsync(ModuleFeed[] feeds, List<ModuleLink> links)
    {
        foreach (var (feed, link) in feeds.Zip(links))
        {
            feed.Attach(_excitation, link);
        }

        // No current for a module whose samples do not arrive.
        await WaitAsync(() => feeds.All(feed => feed.Drive!.Stream.Packets > 0 || feed.Drive.Fault is not null), _excitation.Ended);
        if (Array.Find(feeds, feed => feed.Drive!.Stream.Packets == 0 || feed.Drive.Fault is not null) is { } silent)
        {
            throw new IOException($"{silent.Module.Id} cannot be used. {silent.Drive!.Fault ?? "It sends no samples: check that its stream port is reachable."}");
        }
    }

    private async Task WaitAsync(Func<bool> isDone, CancellationToken cancel)
    {
        for (var started = _lab.Time.GetTimestamp(); !isDone() && _lab.Time.GetElapsedTime(started) < Patience;)
        {
            await Task.Delay(Tick / 4, _lab.Time, cancel);
        }
    }

    private void OnDropped(ModuleDrive drive)
    {
        Array.Find(_feeds, feed => feed.Drive == drive)?.Detach();
        Note(SessionEventKind.Alarm, $"{drive.Facts.Id} dropped out. {drive.Fault}", module: drive.Facts.Id);
        if (_feeds.All(feed => feed.Drive?.Fault is not null))
        {
            _lab.Interlock.Abandon(_excitation, $"{drive.Facts.Id} dropped out, and no module is left. {drive.Fault}");
        }
    }

    private async Task FollowAsync()
    {
        while (EndReason is null)
        {
            await Task.Delay(Tick, _lab.Time);
            NoteGrandmasters();
            if (await Turn.WaitAsync(0))
            {
                Recordings.FinishIfDue();
                Turn.Release();
            }
        }

        // The last frames with current are still on their way.
        await WaitAsync(() => _feeds.All(feed => feed.Drive?.Link.IsReachable != true || !feed.Channels.Any(channel => channel.IsFlowing)), default);
        await _excitation.DisposeAsync();
        await Turn.WaitAsync();
        var closing = Recordings.FinishNowAsync(EndReason);
        Turn.Release();
        await closing;
    }

    private void NoteGrandmasters()
    {
        foreach (var feed in _feeds)
        {
            if (feed.Drive?.Link.Clock is { IsLocked: true, Grandmaster: var now } && !_grandmasters.TryAdd(feed.Module.Id, now) && _grandmasters[feed.Module.Id] != now)
            {
                Note(SessionEventKind.Clock, $"The grandmaster changed from {_grandmasters[feed.Module.Id]} to {now}.", module: feed.Module.Id);
                _grandmasters[feed.Module.Id] = now;
            }
        }
    }
}
