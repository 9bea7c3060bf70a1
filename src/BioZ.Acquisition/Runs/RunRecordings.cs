using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>Starts and ends one run's recordings, one at a time, accounting for every frame up to the end.</summary>
internal sealed class RunRecordings(FeedContext run, IReadOnlyList<ModuleFeed> feeds, SessionStore store, AlarmBoard alarms, TimeProvider time)
{
    // A module keeps two seconds, so frames later than this are not coming.
    private const int PatienceFrames = 3000;

    private Task _closing = Task.CompletedTask;

    public SessionRecording? Current { get; private set; }

    public async Task<SessionRecording> StartAsync(Actor actor, string runId, RunPlan plan, SessionNotes notes, long? frameCount, IEnumerable<ModuleStatus> modules)
    {
        if (Current is not null)
        {
            throw new InvalidRequestException($"Session {Current.Header.Id} is already being recorded. End it first.");
        }

        // Frames are buffered from this instant, while the session's file is still being made.
        var recorder = run.Output.AttachRecorder(frameCount);
        var startedUtc = time.GetUtcNow().UtcDateTime;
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
            Modules = [.. modules.Select(module => new SessionModule(
                module.Facts!.Id, module.Facts.Identity.ToString(), module.Name, module.Site, module.Address.ToString(),
                module.Facts.Description.IsVirtual, module.Clock?.State.ToString() ?? "", module.Clock?.Grandmaster ?? ""))],
        };
        try
        {
            NoteSettings(recorder, plan, actor, recorder.StartFrame);
            return Current = new SessionRecording(actor, await Task.Run(() => store.Create(actor, header)), recorder, store, alarms);
        }
        catch
        {
            run.Output.DetachRecorder();
            throw;
        }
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
        if (Current is { } recording && recording.Recorder.EndFrame is var end && (recording.Completion.IsCompleted || run.Clock.NowFrame - PatienceFrames > end
            || feeds.All(feed => feed.Dropout is not null || feed.Channels.All(channel => channel.ReceivedEnd >= end))))
        {
            Finish(recording, GapCause.OutputOff);
        }
    }

    /// <summary>For the end of the run, once the streams are closed: the session ends with the last frame that had current.</summary>
    public Task FinishNowAsync(string reason)
    {
        if (Current is not { } recording)
        {
            return _closing;
        }

        var channels = feeds.SelectMany(feed => feed.Channels).ToList();
        var driven = channels.FindAll(channel => channel.Tracks.Any(live => live.Track.Kind == TrackKind.Impedance));
        var lastFrame = (driven.Count > 0 ? driven : channels).Max(channel => channel.PublishedEnd);
        if (lastFrame < recording.Recorder.EndFrame)
        {
            recording.Failure = reason;
            recording.Recorder.Note(new SessionEvent(lastFrame, SessionEventKind.Settings, $"The run ended. {reason}"));
        }

        recording.Recorder.EndNoLaterThan(lastFrame);
        Finish(recording, whenReceived: null);
        return _closing;
    }

    private static void NoteSettings(Recorder recorder, RunPlan plan, Actor actor, long frame)
    {
        recorder.Keep(plan.Sites.Select(site => site.Calibration?.Record).OfType<CalibrationRecord>());
        recorder.Note(new SessionEvent(frame, SessionEventKind.Settings, plan.Describe()) { Author = actor.Name });
    }

    /// <param name="whenReceived">The cause for frames that arrived without current; null where STOP explains them.</param>
    private void Finish(SessionRecording recording, GapCause? whenReceived)
    {
        var end = Math.Min(recording.Recorder.EndFrame, run.Clock.NowFrame);
        foreach (var feed in feeds)
        {
            foreach (var channel in feed.Channels.Where(channel => channel.PublishedEnd < end))
            {
                if ((feed.Dropout ?? (channel.ReceivedEnd < end && (whenReceived is not null || channel.IsFlowing) ? GapCause.NeverCame : whenReceived)) is { } cause)
                {
                    recording.Recorder.Note(channel.GapUntil(end, cause));
                }
            }
        }

        run.Output.DetachRecorder();
        (Current, _closing) = (null, _closing.IsCompleted ? recording.Completion : Task.WhenAll(_closing, recording.Completion));
    }
}
