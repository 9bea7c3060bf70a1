using BioZ.Acquisition.Runs;

namespace BioZ.Instruments.Modules.Steps;

/// <summary>One site's part in a step.</summary>
/// <param name="Site">Its place among the plan's sites.</param>
/// <param name="Index">Which of its frequencies or patterns.</param>
internal readonly record struct SiteStep(int Site, int Index);

/// <summary>One pass of a run's sweeps and scans: which sites do what at each step.</summary>
/// <param name="PassFrames">The time that a pass is given, which is the period of its tracks' rows.</param>
internal sealed record StepSchedule(IReadOnlyList<IReadOnlyList<SiteStep>> Steps, int PassFrames)
{
    /// <summary>Sites on one body or one module take turns; modules on separate samples go side by side.</summary>
    /// <returns>Null if no site sweeps or scans.</returns>
    public static StepSchedule? Of(IReadOnlyList<SitePlan> sites, bool separateSamples)
    {
        var steps = sites.Index().Where(each => each.Item.IsStepped)
            .GroupBy(each => separateSamples ? each.Item.Module.Id : "")
            .SelectMany(queue => queue
                .SelectMany(each => Enumerable.Range(0, each.Item.StepCount).Select(index => new SiteStep(each.Index, index)))
                .Index())
            .GroupBy(turn => turn.Index, turn => turn.Item).Select(step => step.ToList()).ToList();
        return steps.Count == 0
            ? null
            : new StepSchedule(steps, steps.Sum(step => step.Max(part => sites[part.Site].Timing!.AllowedFrames())));
    }
}
