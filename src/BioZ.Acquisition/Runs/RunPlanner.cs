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
        var hasTooManyTones = request.Sites.Any(site => (site.Tones ?? request.Tones).Count > Tone.MaxPerChannel);
        if (request.Sites.Count is < 1 or > MaxSites || hasTooManyTones)
        {
            throw new InvalidRequestException(
                $"A run needs 1 to {MaxSites} modules, each with at most {Tone.MaxPerChannel} tones.");
        }

        PatientCurrentLimit.Require([.. request.Tones]);
        PatientCurrentLimit.Require([.. request.Sites.SelectMany(site => site.Tones ?? [])]);
    }

    /// <param name="wasSynchronised">For a change during a run, which keeps the run's time base; null for a new run.</param>
    public RunPlan Plan(RunRequest request, bool? wasSynchronised = null)
    {
        RequirePlausible(request);
        var links = request.Sites.Select(site => directory.Find(site.Module)).ToList();
        var inputs = request.Sites.Zip(links, InputOf).ToList();
        RequireDistinct(inputs);
        var sites = AssignTones(request, inputs.FindAll(input => input.Channel is not null));
        var share = PatientCurrentLimit.Require([.. sites.SelectMany(site => site.Tones)]);
        sites = [.. sites.Select(site => WithNeighbours(request, site, sites))];
        var modules = inputs.Select(input => input.Module).DistinctBy(module => module.Id).ToList();
        modules.ForEach(module => RequireFewEnoughTones(module, sites));
        var isSynchronised = wasSynchronised ?? CheckClocks(request, [.. links.Distinct()]);
        if (!request.Uncalibrated)
        {
            sites = sites.ConvertAll(WithCalibration);
        }

        return new RunPlan(request, modules, sites, share, isSynchronised);
    }

    private static void RequireDistinct(List<Input> inputs)
    {
        if (inputs.GroupBy(input => (input.Module.Id, input.Channel)).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InvalidRequestException($"{twice.Key.Id} is listed twice. Name each module once.");
        }
    }

    private static void RequireFewEnoughTones(ModuleFacts module, List<SitePlan> sites)
    {
        if (sites.Where(site => site.Module.Id == module.Id).Sum(site => site.Tones.Count) > module.Description.MaxTones)
        {
            throw new InvalidRequestException($"{module.Id} generates at most {module.Description.MaxTones} tones. Use fewer.");
        }
    }

    private static List<SitePlan> AssignTones(RunRequest request, List<Input> inputs)
    {
        var sharing = inputs.FindAll(input => input.Site.Tones is null);
        var bands = sharing.ConvertAll(input => input.Module.Band(input.Channel!.Value));
        var spread = new Queue<IReadOnlyList<Tone>>(
            request.SeparateSamples ? bands.Select(_ => request.Tones) : SiteFrequencies.Spread(request.Tones, bands));
        return inputs.ConvertAll(input =>
            new SitePlan(input.Module, input.Channel!.Value, input.Site.Tones ?? spread.Dequeue(), [], RangeOf(input), null));
    }

    private static double? RangeOf(Input input)
    {
        if (input.Site.RangeV is not { } wantedV)
        {
            return null;
        }

        var rangesV = input.Module.RangesV(input.Channel!.Value);
        var fitting = Array.FindIndex(rangesV, rangeV => rangeV >= wantedV * (1 - 1e-9));
        if (wantedV <= 0 || fitting < 0)
        {
            throw new InvalidRequestException(
                $"{input.Module.Id} has ranges up to {Quantity.Format(rangesV[^1], "V")}. Pick one of those.");
        }

        return rangesV[fitting];
    }

    private static SitePlan WithNeighbours(RunRequest request, SitePlan site, List<SitePlan> sites)
    {
        var neighbours = sites.Where(other => !request.SeparateSamples && !ReferenceEquals(other, site));
        List<TrackTone> others = [.. neighbours.SelectMany(other => other.TrackTones())];
        var heard = request.Transfer ? others : [];
        var ignored = request.Transfer ? [] : others;
        if (site.Tones.Count + heard.Count is 0 or > Tone.MaxPerChannel)
        {
            throw new InvalidRequestException(
                $"{site.Module.Id} must demodulate 1 to {Tone.MaxPerChannel} tones, its neighbours' included.");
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

    /// <summary>Whether the modules are synchronised. It refuses if they are not and should be.</summary>
    private static bool CheckClocks(RunRequest request, List<ModuleLink> links)
    {
        var grandmaster = links[0].Clock?.Grandmaster;
        var apart = links.Find(link => link.Clock is not { IsLocked: true } clock || clock.Grandmaster != grandmaster);
        if (apart is null || links.Count == 1)
        {
            return true;
        }

        if (!request.AcceptUnsynchronised && !request.SeparateSamples)
        {
            throw new InvalidRequestException(
                $"{apart.Title} does not share a PTP grandmaster with the others. "
                + "Wait for it to lock, or accept an unsynchronised run.");
        }

        return false;
    }

    private Input InputOf(SiteRequest site, ModuleLink link)
    {
        var module = link.Facts ?? directory.RequireUsable(link);
        if (site.Channel is { } channel && !module.ImpedanceChannels.Contains(channel))
        {
            throw new InvalidRequestException($"Channel {channel} of {module.Id} is not an impedance input.");
        }

        int? firstChannel = module.ImpedanceChannels.Count > 0 ? module.ImpedanceChannels[0] : null;
        return new Input(site, module, site.Channel ?? firstChannel);
    }

    private SitePlan WithCalibration(SitePlan site)
    {
        var frequenciesHz = FrequenciesHz(site);
        var calibration = calibrations.FindUsable(site.Module.Key, site.Module.Identity.Firmware, site.Channel, frequenciesHz);
        if (calibration is null)
        {
            var listed = string.Join(", ", frequenciesHz.Select(hertz => Quantity.Format(hertz, "Hz", 7)));
            throw new InvalidRequestException(
                $"{site.Module.Id} has no valid calibration for {listed}. "
                + "Calibrate its whole band, or choose to measure uncalibrated.");
        }

        return site with { Calibration = calibration };
    }

    /// <param name="Channel">Null for a module that has only baseband channels.</param>
    private sealed record Input(SiteRequest Site, ModuleFacts Module, int? Channel);
}
