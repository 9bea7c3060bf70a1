using System.Numerics;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Runs;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Setup;

/// <summary>What a check found on one input.</summary>
/// <param name="Advice">What to fix, in plain words. Empty if nothing.</param>
public sealed record ContactFinding(
    string Module, int Channel, double RangeV, IReadOnlyList<ToneSummary> Tones, IReadOnlyList<string> Advice);

/// <summary>Half a second of measuring, or one pass of a sweep or scan, to judge contact, clipping and noise.</summary>
/// <remarks>It is an ordinary run, with every guard.</remarks>
public sealed partial class ContactCheck
{
    private const int Frames = 500;
    private const int PatienceFrames = 3000;

    private readonly Experiment _experiment;
    private readonly TimeProvider _time;

    internal ContactCheck(Experiment experiment, TimeProvider time) =>
        (_experiment, _time) = (experiment, time);

    /// <summary>Switches the current on, measures, and switches it off.</summary>
    public async Task<IReadOnlyList<ContactFinding>> RunAsync(Actor actor, RunRequest request)
    {
        var run = await _experiment.StartAsync(actor, request);
        return await run.ThenFinishAsync(actor, () => ReadAsync(actor, run));
    }

    /// <summary>Judges a run that is going on, and leaves it going.</summary>
    public async Task<IReadOnlyList<ContactFinding>> ReadAsync(Actor actor, Run run)
    {
        actor.Require(Roles.Any, "check contact");
        var (plan, endFrame) = (run.Plan, run.NowFrame + Frames);
        var tracks = run.Tracks.Where(live => live.Track.Kind == TrackKind.Impedance).ToList();
        var steady = tracks.FindAll(live => live.Track.RateHz == Track.FrameRateHz);
        await run.WaitUntilAsync(
            _time, () => run.NowFrame >= endFrame + PatienceFrames || steady.TrueForAll(live => live.EndRow >= endFrame));
        await run.WaitUntilAsync(_time, () => run.Sources.Modules?.Stepper is not { Passes: 0 });

        SitePlan SiteOf(string module, int channel) =>
            plan.Sites.First(site => site.Module.Id == module && site.Channel == channel);
        return
        [
            .. tracks.Select(live =>
            {
                var site = SiteOf(live.Track.Module, live.Track.Channel);
                var tones = site.IsStepped ? ToneSummary.Of(live, live.EndRow, 1) : ToneSummary.Of(live, endFrame, Frames);
                return new ContactFinding(
                    site.Module.Id, site.Channel, live.Conditions.RangeV, tones,
                    [.. ContactAdvice.For(tones, IsOnLargestRange(site), isOnBody: !plan.Request.SeparateSamples)]);
            }),
            .. run.Scans.Select(scan => OfScan(scan, SiteOf(scan.Module, scan.Channel))),
        ];
    }

    private static bool IsOnLargestRange(SitePlan site) =>
        site.RangeV is null || site.RangeV == site.Module.RangesV(site.Channel)[^1];

    // A transfer impedance may be tiny or negative, so a scan is judged by its flags alone.
    private static ContactFinding OfScan(LiveScan scan, SitePlan site)
    {
        var advice = scan.Values
            .Select((value, step) =>
                (Fault: ContactAdvice.Fault(value?.Quality ?? FrameQuality.Missing, IsOnLargestRange(site)), step))
            .Where(each => each.Fault is not null).GroupBy(each => each.Fault, each => scan.Patterns[each.step])
            .Select(same => $"On {same.Count()} of the patterns, first '{same.First()}': {same.Key}");
        var first = scan.Values[0];
        return new ContactFinding(
            scan.Module, scan.Channel, site.RangeV ?? site.Module.RangesV(site.Channel)[^1],
            [.. scan.Tones.Select((tone, index) => new ToneSummary(
                tone, first?.Ohms[index] ?? Complex.NaN, double.NaN, first?.Quality ?? FrameQuality.Missing))],
            [.. advice]);
    }
}
