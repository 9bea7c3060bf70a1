using BioZ.Acquisition.Modules;
using BioZ.Impedance;
using BioZ.Instruments.Modules.Outputs;
using BioZ.Instruments.Modules.Steps;

namespace BioZ.Acquisition.Runs;

/// <summary>A request that has been checked against the limit and against each module's description.</summary>
/// <param name="ShareOfLimit">In a run that sweeps or scans, at its worst step.</param>
/// <param name="IsSynchronised">The modules share a grandmaster, or there is only one.</param>
public sealed record RunPlan(
    RunRequest Request, IReadOnlyList<ModuleFacts> Modules, IReadOnlyList<SitePlan> Sites, double ShareOfLimit,
    bool IsSynchronised)
{
    /// <summary>The milliseconds from one pass of its sweeps and scans to the next; null if it has none.</summary>
    public int? PassFrames => Schedule?.PassFrames;

    /// <summary>
    /// It measures the module's ring fixture in place of the subject, so it is never recorded or started again.
    /// </summary>
    public bool IsLeadTest => Request.RingOhms is not null;

    internal StepSchedule? Schedule { get; init; }

    /// <summary>With its steady sites. A module that sweeps or scans has none, and stays off until its first step.</summary>
    internal ModuleSettings SettingsOf(ModuleFacts module) => SettingsOf(module, Sites.Where(site => !site.IsStepped));

    internal ModuleSettings SettingsOf(ModuleFacts module, IEnumerable<SitePlan> active)
    {
        var sites = active.Where(site => site.Module.Id == module.Id).ToList();
        int SourceOf(SitePlan site) => module.SourceOf(site.Channel)!.Value;
        return new ModuleSettings(
            sites.Where(site => site is { Table: null, Tones.Count: > 0 }).ToDictionary(SourceOf, site => site.Tones),
            sites.ToDictionary(site => site.Channel, site => site.RangeV ?? module.RangesV(site.Channel)[^1]))
        {
            Waveforms = sites.Where(site => site.Table is not null).ToDictionary(SourceOf, site => site.Table!),
            Electrodes = sites.Where(site => site.Electrodes is not null)
                .ToDictionary(site => site.Channel, site => site.Electrodes!),
            RingOhms = Request.RingOhms,
        };
    }

    /// <summary>Whether the two differ in nothing but excitations, electrodes and ranges.</summary>
    internal bool HasSameInputsAs(RunPlan other) =>
        Request.Uncalibrated == other.Request.Uncalibrated
        && Request.SeparateSamples == other.Request.SeparateSamples
        && Modules.Select(module => module.Id).ToHashSet().SetEquals(other.Modules.Select(module => module.Id))
        && Inputs().SetEquals(other.Inputs());

    internal object AuditDetails(string subjectCode) => new
    {
        subjectCode,
        ShareOfLimit,
        IsSynchronised,
        Request.SeparateSamples,
        Request.RingOhms,
        modules = Modules.Select(module => new { identity = module.Identity.ToString(), module.Description.IsVirtual }),
        sites = Sites.Select(site => new
        {
            module = site.Module.Id,
            site.Channel,
            tones = site.Waveform is null ? site.Tones : [],
            site.Waveform,
            site.Sweep,
            site.Electrodes,
            site.Scan,
            calibrationId = site.Calibration?.Record.Id,
        }),
    };

    internal string Describe() => FormattableString.Invariant($"{100 * ShareOfLimit:0.0} % of the limit. ")
        + (Request.RingOhms is { } ohms ? $"Lead test on the ring of {Quantity.Format(ohms, "Ω")} resistors. " : "")
        + string.Join(" ", Sites.Select(site => site.Describe()));

    private HashSet<(string Module, int Channel)> Inputs() => [.. Sites.Select(site => (site.Module.Id, site.Channel))];
}
