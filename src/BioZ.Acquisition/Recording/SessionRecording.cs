using BioZ.Acquisition.Safety;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Recording;

/// <summary>A finished recording.</summary>
/// <param name="Failure">Why it ended early, or null.</param>
public sealed record RecordingResult(string SessionId, long LostFrames, string? Failure);

/// <summary>One session being recorded.</summary>
public sealed class SessionRecording
{
    private readonly TaskCompletionSource<RecordingResult> _result = new(TaskCreationOptions.RunContinuationsAsynchronously);

    internal SessionRecording(Actor actor, SessionWriter writer, Recorder recorder, SessionStore store, AlarmBoard alarms)
    {
        (Header, Recorder, EndedBy) = (writer.Header, recorder, actor);
        new Thread(() => Write(writer, store, alarms)) { IsBackground = true, Name = "bioz recorder" }.Start();
    }

    public SessionHeader Header { get; }

    /// <summary>Completes when everything is on disk.</summary>
    public Task<RecordingResult> Completion => _result.Task;

    internal Recorder Recorder { get; }
    internal Actor EndedBy { get; set; }
    internal string? Failure { get; set; }

    private void Write(SessionWriter writer, SessionStore store, AlarmBoard alarms)
    {
        try
        {
            using (writer)
            {
                Recorder.Drain(writer);
                store.Complete(EndedBy, writer);
            }
        }
        catch (Exception failure)
        {
            // Whatever went wrong, the run must hear of it and the process must live to switch the current off.
            Failure = $"Recording stopped; everything up to then is kept. {failure.Message}";
            alarms.Raise(AlarmKind.Storage, null, Failure);
        }

        _result.SetResult(new RecordingResult(Header.Id, Recorder.LostFrames, Failure));
    }
}
