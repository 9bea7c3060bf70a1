using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;

namespace BioZ.Web.Runs;

/// <summary>A run as scripts ask for it: <c>modules</c> with shared <c>tones</c>, or <c>sites</c> with their own.</summary>
internal sealed record RunBody(
    string?[]? Modules = null, Tone[]? Tones = null, SiteRequest?[]? Sites = null,
    bool SeparateSamples = false, bool Uncalibrated = false, bool AcceptUnsynchronised = false, bool Transfer = false)
{
    public RunRequest ToRequest() => new([.. AllSites().Select(Named)], Tones ?? [])
    {
        SeparateSamples = SeparateSamples,
        Uncalibrated = Uncalibrated,
        AcceptUnsynchronised = AcceptUnsynchronised,
        Transfer = Transfer,
    };

    private static SiteRequest Named(SiteRequest? site) =>
        site?.Module is not null ? site : throw new InvalidRequestException("Name each module by its address or serial number.");

    private IEnumerable<SiteRequest?> AllSites() =>
        (Modules ?? []).Select(module => new SiteRequest(module!)).Concat(Sites ?? []);
}

/// <summary>What to store with a recording, and how long it lasts if it is not to go on until ended.</summary>
internal sealed record RecordingBody(string SubjectCode = "", string Protocol = "", string Notes = "", double? Seconds = null);

/// <summary>A run as scripts see it.</summary>
internal sealed record RunSummary(
    string Id, string Operator, DateTime StartedUtc, double ShareOfLimit, bool IsSynchronised,
    IReadOnlyList<RunSummary.Site> Sites, long LostFrames, IReadOnlyDictionary<string, string> Dropouts, string? SessionId,
    string? EndReason)
{
    public static RunSummary Of(Run run) => new(
        run.Id, run.Operator, run.StartedUtc, run.Plan.ShareOfLimit, run.Plan.IsSynchronised,
        [.. run.Plan.Sites.Select(site =>
            new Site(site.Module.Id, site.Channel, site.Tones, site.Calibration?.Record.Id, site.Module.Description.IsVirtual))],
        run.LostFrames, run.Dropouts, run.Recording?.Header.Id, run.EndReason);

    internal sealed record Site(string Module, int Channel, IReadOnlyList<Tone> Tones, long? CalibrationId, bool IsVirtual);
}
