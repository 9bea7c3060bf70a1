using BioZ.Acquisition.Live;
using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Setup;

/// <summary>What a check found on one input.</summary>
/// <param name="Advice">What to fix, in plain words. Empty if nothing.</param>
public sealed record ContactFinding(
    string Module, int Channel, double RangeV, IReadOnlyList<ToneSummary> Tones, IReadOnlyList<string> Advice);

/// <summary>Half a second of measuring, to judge contact, clipping and noise. It is an ordinary run, with every guard.</summary>
public sealed class ContactCheck(Laboratory lab)
{
    private const int Frames = 500;
    private const int PatienceFrames = 3000;

    /// <summary>Switches the current on, measures, and switches it off.</summary>
    public async Task<IReadOnlyList<ContactFinding>> RunAsync(Actor actor, RunRequest request)
    {
        var run = await lab.Experiment.StartAsync(actor, request);
        try
        {
            return await ReadAsync(actor, run);
        }
        finally
        {
            // This very run, and even if someone has taken control meanwhile: a check never leaves the current on.
            run.Finish(actor);
            await run.Completion;
        }
    }

    /// <summary>Judges a run that is going on, and leaves it going.</summary>
    public async Task<IReadOnlyList<ContactFinding>> ReadAsync(Actor actor, Run run)
    {
        actor.Require(Roles.Any, "check contact");
        var (plan, endFrame) = (run.Plan, run.NowFrame + Frames);
        var tracks = run.Tracks.Where(live => live.Track.Kind == TrackKind.Impedance).ToList();
        while (run.EndReason is null && run.NowFrame < endFrame + PatienceFrames && tracks.Exists(live => live.EndRow < endFrame))
        {
            await Task.Delay(TimeSpan.FromMilliseconds(20), lab.Time);
        }

        if (run.EndReason is { } reason)
        {
            throw new SafetyRefusalException($"The check was cut short. {reason}");
        }

        return tracks.ConvertAll(live =>
        {
            var site = plan.Sites.First(site => site.Module.Id == live.Track.Module && site.Channel == live.Track.Channel);
            var tones = ToneSummary.Of(live, endFrame, Frames);
            var isOnLargestRange = site.RangeV is null || site.RangeV == site.Module.RangesV(site.Channel)[^1];
            return new ContactFinding(
                site.Module.Id, site.Channel, live.Conditions.RangeV, tones,
                [.. ContactAdvice.For(tones, isOnLargestRange, isOnBody: !plan.Request.SeparateSamples)]);
        });
    }
}
