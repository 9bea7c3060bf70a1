namespace BioZ.Instruments;

/// <summary>Runs the work that no caller waits for, so that none of it can fail unnoticed. A failure raises an alarm.</summary>
/// <remarks>
/// It is not for the loops that carry a run's current or samples. Those must end the run when they fail, and do so themselves.
/// </remarks>
internal sealed class BackgroundWork
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    // A loop that has run this long has recovered, and its next failure is a new matter.
    private static readonly TimeSpan Recovery = TimeSpan.FromMinutes(1);

    private readonly Action<string> _raiseAlarm;
    private readonly TimeProvider _time;

    public BackgroundWork(Action<string> raiseAlarm, TimeProvider time) => (_raiseAlarm, _time) = (raiseAlarm, time);

    /// <summary>Gives the activity and the exception of every failure, for a log that keeps the stack trace.</summary>
    public event Action<string, Exception>? Failed;

    /// <summary>Runs a loop until it returns or is stopped, and restarts it whenever it throws. Never throws itself.</summary>
    /// <param name="activity">Completes "BioZ failed while …", such as "looking for modules".</param>
    public async Task KeepRunningAsync(string activity, Func<Task> loop, CancellationToken stopping = default)
    {
        var (alarm, pause) = (default(string), FirstPause);
        while (!stopping.IsCancellationRequested)
        {
            var startedAt = _time.GetTimestamp();
            try
            {
                await loop();
                return;
            }
            catch (OperationCanceledException) when (stopping.IsCancellationRequested)
            {
                return;
            }
            catch (Exception failure)
            {
                // Failures in a row keep the words of the first, so that they make one alarm.
                if (alarm is null || _time.GetElapsedTime(startedAt) > Recovery)
                {
                    alarm = AlarmText(activity, failure, "It is tried again. If this alarm returns, restart BioZ.");
                    pause = FirstPause;
                }

                Report(activity, failure, alarm);
            }

            await Task.Delay(pause, _time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            pause = pause < LongestPause / 2 ? 2 * pause : LongestPause;
        }
    }

    /// <summary>Reports the failure of work that has been started and must not be repeated.</summary>
    /// <param name="activity">Completes "BioZ failed while …".</param>
    public void Watch(string activity, Task work) => _ = work.ContinueWith(
        failed =>
        {
            var failure = failed.Exception!.GetBaseException();
            Report(activity, failure, AlarmText(activity, failure, "If in doubt, press STOP and restart BioZ."));
        },
        CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted, TaskScheduler.Default);

    private static string AlarmText(string activity, Exception failure, string advice) =>
        $"BioZ failed while {activity}: {failure.Message.TrimEnd('.')}. This has not switched any current on or off. {advice}";

    private void Report(string activity, Exception failure, string alarm)
    {
        _raiseAlarm(alarm);
        Failed?.Invoke(activity, failure);
    }
}
