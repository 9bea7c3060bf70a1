using BioZ.Acquisition.Runs;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Recording;

/// <summary>What a run would take on disk if it were recorded.</summary>
public static class PlannedSpace
{
    public static double BytesPerSecond(this RunPlan plan) =>
        plan.Sites.Sum(site => new[] { site.Tones.Count, site.Heard.Count }.Where(tones => tones > 0).Sum(tones =>
            (site.Scan?.Patterns.Count ?? 1)
            * DiskSpace.BytesPerSecond(Track.FrameRateHz / (site.IsStepped ? plan.PassFrames!.Value : 1), tones)))
        + plan.Modules.SelectMany(module => module.Description.Channels).Where(channel => !channel.IsImpedance)
            .Sum(channel => DiskSpace.BytesPerSecond(Track.FrameRateHz * channel.SamplesPerFrame, 0));

    /// <summary>For how long the store's disk could record this run. It asks the disk each time.</summary>
    public static double HoursLeft(this RunPlan plan, SessionStore store) => store.Space.HoursLeft(plan.BytesPerSecond());
}
