using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Storage.Sessions;
using BioZ.Web.Hosting;

namespace BioZ.Web.Runs;

/// <summary>A run as scripts ask for it: <c>modules</c> with shared <c>tones</c>, or <c>sites</c> with their own.</summary>
/// <param name="Excitation">For the <c>modules</c>, in place of tones, written as for <c>bioz record</c>.</param>
/// <param name="Scan">For the <c>modules</c>, written as for <c>bioz record</c>.</param>
internal sealed record RunBody(
    string?[]? Modules = null, Tone[]? Tones = null, SiteRequest?[]? Sites = null,
    bool SeparateSamples = false, bool Uncalibrated = false, bool AcceptUnsynchronised = false, bool Transfer = false,
    string? Excitation = null, string? Scan = null, bool CompensateCarrier = false, Demodulation Demodulation = default,
    string? SubjectCode = null)
{
    /// <summary>For a route that takes this body.</summary>
    public static SwitchesCurrentOn Guard(string doing) => new(doing) { Tolerates = IsRemarkOfPlanner };

    public RunRequest ToRequest() => new([.. AllSites().Select(Named)], Tones ?? [])
    {
        SubjectCode = SubjectCode ?? "",
        SeparateSamples = SeparateSamples,
        Uncalibrated = Uncalibrated,
        AcceptUnsynchronised = AcceptUnsynchronised,
        Transfer = Transfer,
        CompensateCarrier = CompensateCarrier,
        Demodulation = Demodulation,
    };

    /// <summary>
    /// The answer of <c>/plans</c> can be posted as it is. Its <c>shareOfLimit</c> passes only where every site lists its tones:
    /// beside a sweep, that key is a dose in the wrong place.
    /// </summary>
    private static bool IsRemarkOfPlanner(object? body, string path) => path switch
    {
        IgnoredKeys.Field => true,
        "shareOfLimit" => body is not RunBody run
            || (run.Modules is null or [] && (run.Sites ?? []).All(site => site is { Tones: not null, Sweep: null })),
        _ => path.Split('.') is [var site, "notes"] && site.StartsWith("sites[", StringComparison.Ordinal),
    };

    private static SiteRequest Named(SiteRequest? site) =>
        site?.Module is not null ? site : throw new InvalidRequestException("Name each module by its address or serial number.");

    private IEnumerable<SiteRequest?> AllSites()
    {
        if (((Excitation ?? Scan) is not null && Modules is null or []) || (Excitation is not null && Tones is [_, ..]))
        {
            throw new InvalidRequestException("An excitation or scan is for the modules, and an excitation replaces the tones.");
        }

        var each = SiteText.Parse(Excitation, Scan);
        return (Modules ?? []).Select(module => each with { Module = module! }).Concat(Sites ?? []);
    }
}

/// <summary>What to store with a recording, and how long it lasts if it is not to go on until ended.</summary>
internal sealed record RecordingBody(string SubjectCode = "", string Protocol = "", string Notes = "", double? Seconds = null);

/// <summary>A run as scripts see it.</summary>
internal sealed record RunSummary(
    string Id, string Operator, DateTime StartedUtc, double ShareOfLimit, bool IsSynchronised,
    IReadOnlyList<RunSummary.Site> Sites, long LostFrames, IReadOnlyDictionary<string, string> Dropouts, string? SessionId,
    string? EndReason, int? PassMs, string Revision, Ending? Ending)
{
    public static RunSummary Of(Run run) => new(
        run.Id, run.Operator, run.StartedUtc, run.Plan.ShareOfLimit, run.Plan.IsSynchronised,
        [.. run.Plan.Sites.Select(site => new Site(
            site.Module.Id, site.Channel, site.Tones, site.Calibration?.Record.Id, site.Module.Description.IsVirtual,
            site.Electrodes, site.Sweep, site.Waveform, site.Scan?.Patterns.Count, site.CompensatesCarrier))],
        run.LostFrames, run.Dropouts, run.Recording?.Header.Id, run.EndReason, run.Plan.PassFrames, run.Revision, run.Ending);

    internal sealed record Site(
        string Module, int Channel, IReadOnlyList<Tone> Tones, long? CalibrationId, bool IsVirtual, ElectrodePattern? Electrodes,
        SteppedSweep? Sweep, WaveformSpec? Waveform, int? ScanPatterns, bool CompensatesCarrier);
}
