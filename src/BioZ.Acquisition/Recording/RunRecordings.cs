using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Instruments;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Recording;

/// <summary>Starts and ends one run's recordings, one at a time, accounting for every row up to the end.</summary>
internal sealed class RunRecordings(Run run, RunTracks tracks, RunSources sources, SessionStore store, AlarmBoard alarms)
{
    // A module keeps two seconds, so frames later than this are not coming.
    private const int PatienceFrames = 3000;

    private Task _closing = Task.CompletedTask;

    public SessionRecording? Current { get; private set; }

    /// <summary>Records from this instant on. Rows are buffered while the session's file is still being made.</summary>
    public async Task<SessionRecording> StartAsync(Actor actor, SessionNotes notes, long? frameCount)
    {
        if (Current is not null)
        {
            throw new InvalidRequestException($"Session {Current.Header.Id} is already being recorded. End it first.");
        }

        var recorder = Attach(actor, frameCount);
        try
        {
            var header = HeaderOf(actor, notes, recorder.StartFrame);
            var writer = await Task.Run(() => store.CreateRecording(actor, header));
            return Current = new SessionRecording(actor, writer, recorder, store, alarms);
        }
        catch
        {
            // A recorder that no one drains would fill up, and then hold the sources' threads for good.
            tracks.DetachRecorder();
            throw;
        }
    }

    /// <summary>For a run that is recorded throughout. Its session is made first, so that nothing is measured in vain.</summary>
    /// <param name="measure">Lets the sources begin, at the run time that is the session's zero.</param>
    public async Task<SessionRecording> StartWithRunAsync(Actor actor, SessionNotes notes, Action<long> measure)
    {
        var writer = await Task.Run(() => store.CreateRecording(actor, HeaderOf(actor, notes, tracks.Clock.NowFrame)));
        var recorder = Attach(actor, frameCount: null);
        SessionRecording recording;
        try
        {
            measure(recorder.StartFrame);
            await Task.Run(() => store.SetStart(writer, tracks.Clock.UtcOf(recorder.StartFrame)));
        }
        finally
        {
            // Even after a failure, so that the session is closed with the run.
            Current = recording = new SessionRecording(actor, writer, recorder, store, alarms);
        }

        return recording;
    }

    /// <summary>A person ends the recording now.</summary>
    public SessionRecording Stop(Actor actor)
    {
        var recording = Current ?? throw new InvalidRequestException("Nothing is being recorded.");
        var nowFrame = tracks.Clock.NowFrame;
        recording.EndAt(nowFrame, actor);
        sources.Accounts.ForEach(source => source.BeginPassAt(nowFrame));
        return recording;
    }

    /// <inheritdoc cref="Experiment.Mark(Actor, string, double?, double)"/>
    public SessionMark Mark(Actor actor, string text, double? timeS, double durationS)
    {
        var recording = Current ?? throw SessionMark.NotRecording();
        var startFrame = recording.Recorder.StartFrame;
        var nowS = (tracks.Clock.NowFrame - startFrame) / 1000.0;
        var mark = SessionMark.Checked(actor, recording.Header.Id, nowS, text, timeS, durationS);
        var happened = mark.ToEvent();
        if (!recording.Recorder.TryKeep(happened))
        {
            throw new InvalidRequestException($"Session {recording.Header.Id} ends before that time, so the mark was not kept.");
        }

        tracks.Show(happened with { TimeMs = startFrame + happened.TimeMs });
        return mark;
    }

    public void NoteChange(RunPlan plan, Actor actor)
    {
        if (Current?.Recorder is { } recorder)
        {
            recorder.Keep(CalibrationsOf(plan));
            recorder.Note(new(tracks.Clock.NowFrame, SessionEventKind.Settings, plan.Describe()) { Author = actor.Name });
        }
    }

    /// <summary>Closes the recording once every source has reached its end, or has had long enough to.</summary>
    public void FinishIfDue()
    {
        if (Current is not { } recording)
        {
            return;
        }

        // With every module out before the end, the run is about to end, and the session must take its cause from that.
        var (now, end) = (tracks.Clock.NowFrame, recording.Recorder.EndFrame);
        var isDue = now - PatienceFrames > end || (now >= end && sources.Accounts.TrueForAll(source => source.HasDelivered(end)));
        if ((isDue && !sources.Accounts.Exists(source => source.IsWithinPass(end))) || recording.Completion.IsCompleted)
        {
            Finish(recording, hasRunEnded: false);
        }
    }

    /// <summary>For the run's end, once its sources are closed: the session ends with the last row that was measured.</summary>
    /// <param name="unconfirmed">Says which outputs were not seen to switch off, or is null.</param>
    public Task FinishNowAsync(Ending ending, string? unconfirmed)
    {
        if (Current is { } recording)
        {
            // Modules know their last frame with current. Other sources only know that they have stopped by now.
            recording.EndWithRun(
                sources.Accounts.Min(source => source.MeasuredEnd), ending, sources.Shortfall, unconfirmed,
                isPassCut: sources.Accounts.Exists(source => source.IsWithinPass(recording.Recorder.EndFrame)));
            Finish(recording, hasRunEnded: true);
        }

        return _closing;
    }

    private static IEnumerable<CalibrationRecord> CalibrationsOf(RunPlan plan) =>
        plan.Sites.Select(site => site.Calibration?.Record).OfType<CalibrationRecord>();

    private Recorder Attach(Actor actor, long? frameCount)
    {
        var recorder = tracks.AttachRecorder(frameCount);
        sources.Accounts.ForEach(source => source.BeginPassAt(recorder.StartFrame));
        recorder.Keep(CalibrationsOf(run.Plan));
        var settings = sources.All.Select(source =>
            new SessionEvent(recorder.StartFrame, SessionEventKind.Settings, source.Description) { Author = actor.Name });
        foreach (var happened in settings.Concat(sources.Modules?.DropoutsAt(recorder.StartFrame) ?? []))
        {
            recorder.Note(happened);
        }

        return recorder;
    }

    private SessionHeader HeaderOf(Actor actor, SessionNotes notes, long startFrame)
    {
        var (startedUtc, plan) = (tracks.Clock.UtcOf(startFrame), run.Plan);
        return new SessionHeader
        {
            Id = SessionHeader.NewId(startedUtc),
            StartedUtc = startedUtc,
            Operator = actor.Name,
            Notes = notes,
            RunId = run.Id,
            FirstFrameNumber = startFrame + sources.Modules?.FrameNumberOffset,
            IsBenchSample = sources.Outputs.Any(each => each.Output.Kind == OutputKind.BenchOnly),
            IsUncalibrated = plan.Request.Uncalibrated,
            IsUnsynchronised = !plan.IsSynchronised,
            HasSeparateSamples = plan.Request.SeparateSamples,
            Modules = [.. sources.All.SelectMany(source => source.Instruments)],
        };
    }

    private void Finish(SessionRecording recording, bool hasRunEnded)
    {
        var end = Math.Min(recording.Recorder.EndFrame, tracks.Clock.NowFrame);
        foreach (var gap in sources.Accounts.SelectMany(source => source.OpenGaps(end, hasRunEnded)))
        {
            recording.Recorder.Note(gap);
        }

        tracks.DetachRecorder();
        Current = null;
        _closing = _closing.IsCompleted ? recording.Completion : Task.WhenAll(_closing, recording.Completion);
    }
}
