using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs.Steps;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>Starts and ends one run's recordings, one at a time, accounting for every frame up to the end.</summary>
internal sealed class RunRecordings(
    FeedContext run, IReadOnlyList<ModuleFeed> feeds, Stepper? stepper, SessionStore store, AlarmBoard alarms)
{
    // A module keeps two seconds, so frames later than this are not coming.
    private const int PatienceFrames = 3000;

    private Task _closing = Task.CompletedTask;

    public SessionRecording? Current { get; private set; }

    public async Task<SessionRecording> StartAsync(
        Actor actor, string runId, RunPlan plan, SessionNotes notes, long? frameCount, IReadOnlyList<ModuleStatus> modules)
    {
        if (Current is not null)
        {
            throw new InvalidRequestException($"Session {Current.Header.Id} is already being recorded. End it first.");
        }

        // Frames are buffered from this instant, while the session's file is still being made.
        var recorder = run.Output.AttachRecorder(frameCount);
        stepper?.Restart(recorder.StartFrame);
        try
        {
            var startedUtc = run.Clock.UtcOf(recorder.StartFrame);
            var header = new SessionHeader
            {
                Id = SessionHeader.NewId(startedUtc),
                StartedUtc = startedUtc,
                Operator = actor.Name,
                Notes = notes,
                RunId = runId,
                FirstFrameNumber = recorder.StartFrame + feeds[0].Channels.FirstOrDefault()?.Skew,
                IsUncalibrated = plan.Request.Uncalibrated,
                IsUnsynchronised = !plan.IsSynchronised,
                HasSeparateSamples = plan.Request.SeparateSamples,
                Modules = [.. modules.Select(Stored)],
            };
            NoteSettings(recorder, plan, actor, recorder.StartFrame);
            NoteDropouts(recorder);
            var writer = await Task.Run(() => store.CreateRecording(actor, header));
            return Current = new SessionRecording(actor, writer, recorder, store, alarms);
        }
        catch
        {
            // A recorder that no one drains would fill up, and then hold the modules' threads for good.
            run.Output.DetachRecorder();
            throw;
        }
    }

    /// <inheritdoc cref="Experiment.Mark(Actor, string, double?, double)"/>
    public SessionMark Mark(Actor actor, string text, double? timeS, double durationS)
    {
        var recording = Current ?? throw SessionMark.NotRecording();
        var startFrame = recording.Recorder.StartFrame;
        var nowS = (run.Clock.NowFrame - startFrame) / Track.FrameRateHz;
        var mark = SessionMark.Checked(actor, recording.Header.Id, nowS, text, timeS, durationS);
        var happened = mark.ToEvent();
        if (!recording.Recorder.TryKeep(happened))
        {
            throw new InvalidRequestException($"Session {recording.Header.Id} ends before that time, so the mark was not kept.");
        }

        run.Output.Show(happened with { TimeMs = startFrame + happened.TimeMs });
        return mark;
    }

    public void NoteChange(RunPlan plan, Actor actor)
    {
        if (Current is { } recording)
        {
            NoteSettings(recording.Recorder, plan, actor, run.Clock.NowFrame);
        }
    }

    /// <summary>Closes the recording once every channel has reached its end, or has had long enough to.</summary>
    public void FinishIfDue()
    {
        if (Current is not { } recording)
        {
            return;
        }

        var end = recording.Recorder.EndFrame;
        var isOverdue = run.Clock.NowFrame - PatienceFrames > end;

        // With every module out before the end, the run is about to end, and the session must take its cause from that.
        var isAllHere = run.Clock.NowFrame >= end
            && feeds.All(feed => feed.Dropout is not null || feed.Channels.All(channel => channel.ReceivedEnd >= end));

        // A pass that began within the session belongs to it, however long it takes.
        if (((isAllHere || isOverdue) && stepper?.HasFinished(end) != false) || recording.Completion.IsCompleted)
        {
            Finish(recording, GapCause.OutputOff);
        }
    }

    /// <summary>For the run's end, once its streams are closed: the session ends with the last frame that had current.</summary>
    public Task FinishNowAsync(Ending ending)
    {
        if (Current is not { } recording)
        {
            return _closing;
        }

        var channels = feeds.SelectMany(feed => feed.Channels).ToList();
        var driven = channels.FindAll(channel => channel.IsDriven);
        var lastFrame = (driven.Count > 0 ? driven : channels).Max(channel => channel.PublishedEnd);
        recording.EndWithRun(lastFrame, ending, isPassCut: stepper?.HasFinished(recording.Recorder.EndFrame) == false);
        Finish(recording, whenReceived: null);
        return _closing;
    }

    private static SessionModule Stored(ModuleStatus module) => new(
        module.Facts!.Id, module.Facts.Identity.ToString(), module.Name, module.Site, module.Address.ToString(),
        module.Facts.Description.IsVirtual, module.Clock?.State.ToString() ?? "", module.Clock?.Grandmaster ?? "");

    private static void NoteSettings(Recorder recorder, RunPlan plan, Actor actor, long frame)
    {
        recorder.Keep(plan.Sites.Select(site => site.Calibration?.Record).OfType<CalibrationRecord>());
        recorder.Note(new SessionEvent(frame, SessionEventKind.Settings, plan.Describe()) { Author = actor.Name });
    }

    /// <summary>A session that begins without one of its modules says so from the start, in case it is never closed.</summary>
    private void NoteDropouts(Recorder recorder)
    {
        foreach (var feed in feeds)
        {
            if (feed.Dropout is { } dropout)
            {
                recorder.Note(
                    new SessionEvent(recorder.StartFrame, SessionEventKind.Alarm, dropout.Text) { Module = feed.Module.Id });
            }
        }
    }

    /// <param name="whenReceived">The cause for frames that arrived without current; null where STOP explains them.</param>
    private void Finish(SessionRecording recording, GapCause? whenReceived)
    {
        var end = Math.Min(recording.Recorder.EndFrame, run.Clock.NowFrame);
        foreach (var feed in feeds)
        {
            foreach (var channel in feed.Channels.Where(channel => channel.PublishedEnd < end))
            {
                var neverCame = channel.ReceivedEnd < end && (whenReceived is not null || channel.IsFlowing);
                var cause = feed.Dropout ?? (neverCame ? GapCause.NeverCame : whenReceived);
                if (cause is not null)
                {
                    recording.Recorder.Note(channel.GapUntil(end, cause));
                }
            }
        }

        run.Output.DetachRecorder();
        Current = null;
        _closing = _closing.IsCompleted ? recording.Completion : Task.WhenAll(_closing, recording.Completion);
    }
}
