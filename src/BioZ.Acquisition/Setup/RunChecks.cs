using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Storage.Accounts;

namespace BioZ.Acquisition.Setup;

/// <summary>What the short runs that check something have in common.</summary>
internal static class RunChecks
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(20);

    public static async Task<T> ThenFinishAsync<T>(this Run run, Actor actor, Func<Task<T>> check)
    {
        try
        {
            return await check();
        }
        finally
        {
            // This very run, and even if someone has taken control meanwhile: a check never leaves the current on.
            run.Finish(actor);
            await run.Completion;
        }
    }

    /// <exception cref="SafetyRefusalException">The run has ended.</exception>
    public static async Task WaitUntilAsync(this Run run, TimeProvider time, Func<bool> isDone)
    {
        while (run.EndReason is null && !isDone())
        {
            await Task.Delay(LookInterval, time);
        }

        if (run.EndReason is { } reason)
        {
            throw new SafetyRefusalException($"The check was cut short. {reason}");
        }
    }
}
