using BioZ.Acquisition.Modules;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Runs;

/// <summary>Turns a request into a plan, or says why not. It changes no module.</summary>
internal sealed class RunPlanner(ModuleDirectory directory, CalibrationStore calibrations)
{
    public const int MaxSites = 256;

    /// <summary>The checks that need no module, so that an unsafe request is refused even if none answers.</summary>
    public static void RequirePlausible(RunRequest request)
    {
        if (request.Sites.Count is < 1 or > MaxSites || request.Sites.Any(site => (site.Tones ?? request.Tones).Count > Tone.MaxPerChannel))
        {
            throw new InvalidRequestException($"A run needs 1 to {MaxSites} modules, each with at most {Tone.MaxPerChannel} tones.");
        }

        PatientCurrentLimit.Require([.. request.Tones]);
        PatientCurrentLimit.Require([.. request.Sites.SelectMany(site => site.Tones ?? [])]);
    }

    /// <param name="wasSynchronised">For a change during a run, which keeps the run's time base; null for a new run.</param>
    public RunPlan Plan(RunRequest request, bool? wasSynchronised = null)
    {
        RequirePlausible(request);
        var links = request.Sites.Select(site => directory.Find(site.Module)).ToList();
        var inputs = request.Sites.Zip(links, (site, link) => (Site: site, Module: link.Facts ?? directory.RequireUsable(link)))
            .Select(each => (each.Site, each.Module, Channel: ChannelOf(each.Site, each.Module))).ToList();
        if (inputs.CountBy(input => (input.Module.Id, input.Channel)).FirstOrDefault(same => same.Value > 1) is { Value: > 1 } twice)
        {
            throw new InvalidRequestException($"{twice.Key.Id} is listed twice. Name each module once.");
        }

        var sites = AssignTones(request, [.. inputs.Where(input => input.Channel is not null).Select(input => (input.Site, input.Module, input.Channel!.Value))]);
        var share = PatientCurrentLimit.Require([.. sites.SelectMany(site => site.Tones)]);
        sites = [.. sites.Select(site => WithNeighbours(request, site, sites))];
        var modules = inputs.Select(input => input.Module).DistinctBy(module => module.Id).ToList();
        foreach (var module in modules.Where(module => sites.Where(site => site.Module.Id == module.Id).Sum(site => site.Tones.Count) > module.Description.MaxTones))
        {
            throw new InvalidRequestException($"{module.Id} generates at most {module.Description.MaxTones} tones. Use fewer.");
        }

        var isSynchronised = wasSynchronised ?? CheckClocks(request, [.. links.Distinct()]);
        return new RunPlan(request, modules, request.Uncalibrated ? sites : [.. sites.Select(WithCalibration)], share, isSynchronised);
    }

    private static int? ChannelOf(SiteRequest site, ModuleFacts module) => site.Channel switch
    {
        null => module.ImpedanceChannels.Count > 0 ? module.ImpedanceChannels[0] : null,
        var channel when module.ImpedanceChannels.Contains(channel.Value) => channel,
        var channel => throw new InvalidRequestException($"Channel {channel} of {module.Id} is not an impedance input."),
    };

    private static List<SitePlan> AssignTones(RunRequest request, List<(SiteRequest Site, ModuleFacts Module, int Channel)> inputs)
    {
        var shared = inputs.Where(input => input.Site.Tones is null).Select(input => input.Module.Band(input.Channel)).ToList();
        var spread = new Queue<IReadOnlyList<Tone>>(request.SeparateSamples ? shared.Select(_ => request.Tones) : SiteFrequencies.Spread(request.Tones, shared));
        return [.. inputs.Select(input => new SitePlan(
            input.Module, input.Channel, input.Site.Tones ?? spread.Dequeue(), [], RangeOf(input.Site, input.Module, input.Channel), null))];
    }

    private static double? RangeOf(SiteRequest site, ModuleFacts module, int channel) => site.RangeV is not { } wantedV ? null
        : Array.Find(module.RangesV(channel), rangeV => wantedV > 0 && rangeV >= wantedV * (1 - 1e-9)) is > 0 and var fittingV ? fittingV
        : throw new InvalidRequestException($"{module.Id} has ranges up to {Quantity.Format(module.RangesV(channel)[^1], "V")}. Pick one of those.");

    private static SitePlan WithNeighbours(RunRequest request, SitePlan site, List<SitePlan> sites)
    {
        List<TrackTone> others = request.SeparateSamples ? [] : [.. sites.Where(other => !ReferenceEquals(other, site))
            .SelectMany(other => other.Tones.Select(tone => new TrackTone(tone.FrequencyHz, tone.CurrentA, tone.PhaseDeg, other.Module.Id)))];
        var (heard, ignored) = request.Transfer ? (others, []) : (new List<TrackTone>(), others);
        if (site.Tones.Count + heard.Count is 0 or > Tone.MaxPerChannel)
        {
            throw new InvalidRequestException($"{site.Module.Id} must demodulate 1 to {Tone.MaxPerChannel} tones, its neighbours' included.");
        }

        if (site.Tones.Count > 0 && site.Module.SourceOf(site.Channel) is null)
        {
            throw new InvalidRequestException($"Channel {site.Channel} of {site.Module.Id} has no source. It can only listen.");
        }

        site = site with { Heard = heard };
        site.Module.Band(site.Channel).RequireUsable(FrequenciesHz(site), [.. ignored.Select(tone => tone.FrequencyHz)]);
        return site;
    }

    private static List<double> FrequenciesHz(SitePlan site) =>
        [.. site.Tones.Select(tone => tone.FrequencyHz), .. site.Heard.Select(tone => tone.FrequencyHz)];

    private static bool CheckClocks(RunRequest request, List<ModuleLink> links)
    {
        if (links.Find(link => link.Clock is not { IsLocked: true } clock || clock.Grandmaster != links[0].Clock?.Grandmaster) is not { } apart
            || links.Count == 1)
        {
            return true;
        }

        return request.AcceptUnsynchronised || request.SeparateSamples ? false : throw new InvalidRequestException(
            $"{apart.Title} does not share a PTP grandmaster with the others. Wait for it to lock, or accept an unsynchronised run.");
    }

    private SitePlan WithCalibration(SitePlan site) => site with
    {
        Calibration = calibrations.FindUsable(site.Module.Key, site.Module.Identity.Firmware, site.Channel, FrequenciesHz(site))
            ?? throw new InvalidRequestException(
                $"{site.Module.Id} has no valid calibration for {string.Join(", ", FrequenciesHz(site).Select(hertz => Quantity.Format(hertz, "Hz", 7)))}. "
                + "Calibrate its whole band, or choose to measure uncalibrated."),
    };
}
