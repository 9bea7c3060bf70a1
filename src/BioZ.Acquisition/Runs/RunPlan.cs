using BioZ.Acquisition.Modules;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>What one impedance input will do.</summary>
/// <param name="Heard">The other sites' tones that it demodulates.</param>
public sealed record SitePlan(
    ModuleFacts Module, int Channel, IReadOnlyList<Tone> Tones, IReadOnlyList<TrackTone> Heard, double? RangeV,
    UsableCalibration? Calibration)
{
    internal List<TrackTone> TrackTones() =>
        [.. Tones.Select(tone => new TrackTone(tone.FrequencyHz, tone.CurrentA, tone.PhaseDeg, Module.Id))];
}

/// <summary>A request that has been checked against the limit and against each module's description.</summary>
/// <param name="IsSynchronised">The modules share a grandmaster, or there is only one.</param>
public sealed record RunPlan(
    RunRequest Request, IReadOnlyList<ModuleFacts> Modules, IReadOnlyList<SitePlan> Sites, double ShareOfLimit,
    bool IsSynchronised)
{
    internal ModuleSettings SettingsOf(ModuleFacts module)
    {
        var sites = Sites.Where(site => site.Module.Id == module.Id).ToList();
        return new ModuleSettings(
            sites.Where(site => site.Tones.Count > 0)
                .ToDictionary(site => module.SourceOf(site.Channel)!.Value, site => site.Tones),
            sites.ToDictionary(site => site.Channel, site => site.RangeV ?? module.RangesV(site.Channel)[^1]));
    }

    /// <summary>Whether the two differ in nothing but tones and ranges.</summary>
    internal bool HasSameInputsAs(RunPlan other) =>
        Request.Uncalibrated == other.Request.Uncalibrated
        && Request.SeparateSamples == other.Request.SeparateSamples
        && Modules.Select(module => module.Id).ToHashSet().SetEquals(other.Modules.Select(module => module.Id))
        && Inputs().SetEquals(other.Inputs());

    internal object AuditDetails() => new
    {
        ShareOfLimit,
        IsSynchronised,
        Request.SeparateSamples,
        modules = Modules.Select(module => new { identity = module.Identity.ToString(), module.Description.IsVirtual }),
        sites = Sites.Select(
            site => new { module = site.Module.Id, site.Channel, site.Tones, calibrationId = site.Calibration?.Record.Id }),
    };

    internal string Describe() =>
        FormattableString.Invariant($"{100 * ShareOfLimit:0.0} % of the limit. ") + string.Join(" ", Sites.Select(Describe));

    private static string Describe(SitePlan site) =>
        $"{site.Module.Id}: {(site.Tones.Count > 0 ? string.Join(", ", site.Tones) : "listens")}.";

    private HashSet<(string Module, int Channel)> Inputs() => [.. Sites.Select(site => (site.Module.Id, site.Channel))];
}
