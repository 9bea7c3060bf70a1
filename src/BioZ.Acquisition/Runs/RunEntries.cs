using BioZ.Instruments;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>A run's audit entries. Each says by itself who put what current on which subject.</summary>
internal static class RunEntries
{
    public static AuditEvent Start(Actor actor, Run run, RunRequest request) =>
        run.Sources.Outputs.Any(each => each.Output.Kind == OutputKind.BenchOnly)
            ? Of(actor, "meter.start", run, run.Plan, $"Confirmed \"{SessionHeader.BenchSampleLabel}\". ") with
            {
                Details = request,
            }
            : Of(actor, "run.start", run, run.Plan);

    /// <param name="plan">What the run's modules are to measure from now on.</param>
    /// <param name="opening">Begins the summary.</param>
    public static AuditEvent Of(Actor actor, string action, Run run, RunPlan plan, string opening = "")
    {
        var subject = plan.IsLeadTest ? ""
            : run.SubjectCode == "" ? "No subject code was given. "
            : $"Subject {run.SubjectCode}. ";
        var sources = run.Sources.All.Select(source => source == run.Sources.Modules ? plan.Describe() : Describe(source));
        return new AuditEvent(actor, action, opening + subject + string.Join(' ', sources))
        {
            Subject = run.Id,
            Details = plan.AuditDetails(run.SubjectCode),
        };
    }

    private static string Describe(ISource source) =>
        $"{string.Join(", ", source.Instruments.Select(each => $"{each.Name} {each.Id} at {each.Address}".TrimStart()))}: "
        + source.Description;
}
