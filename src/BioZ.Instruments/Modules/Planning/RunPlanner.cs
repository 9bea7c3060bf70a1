using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Instruments.Modules.Steps;
using BioZ.Storage.Calibrations;

namespace BioZ.Instruments.Modules.Planning;

/// <summary>Turns a request into a plan, or says why not. It changes no module.</summary>
internal sealed class RunPlanner(ModuleDirectory directory, CalibrationStore calibrations)
{
    public const int MaxSites = 256;

    /// <summary>The checks that need no module, so that an unsafe request is refused even if none answers.</summary>
    /// <returns>Its waveforms, which take a while to build.</returns>
    public static Dictionary<WaveformSpec, Waveform> RequirePlausible(RunRequest request)
    {
        var hasTooManyTones = request.Sites.Any(site => (site.Tones ?? request.Tones).Count > Tone.MaxPerChannel);
        if (request.Sites.Count is < 1 or > MaxSites || hasTooManyTones)
        {
            throw new InvalidRequestException(
                $"A run needs 1 to {MaxSites} modules, each with at most {Tone.MaxPerChannel} tones.");
        }

        foreach (var site in request.Sites)
        {
            SiteRules.RequirePlausible(site, request);
        }

        var tables = request.Sites.Select(site => site.Waveform).OfType<WaveformSpec>().Distinct()
            .ToDictionary(spec => spec, spec => spec.Build());
        PatientCurrentLimit.Require([.. request.Tones]);
        PatientCurrentLimit.Require([.. request.Sites.Where(site => site.Scan is null)
            .SelectMany(site => site.Waveform is { } spec ? tables[spec].LimitTones : site.Tones ?? [])]);
        return tables;
    }

    /// <param name="wasSynchronised">For a change during a run, which keeps the run's time base; null for a new run.</param>
    public RunPlan Plan(RunRequest request, bool? wasSynchronised = null)
    {
        var tables = RequirePlausible(request);
        var links = request.Sites.Select(site => directory.Find(site.Module)).ToList();
        var inputs = request.Sites.Zip(links, InputOf).ToList();
        RequireDistinct(inputs);
        var sites = AssignTones(request, inputs.FindAll(input => input.Channel is not null), tables);
        List<Tone> steady = [.. sites.Where(site => !site.IsStepped).SelectMany(site => site.Flowing)];
        var share = PatientCurrentLimit.Require(steady);
        sites = Neighbours.Settle(request, sites);
        var schedule = StepSchedule.Of(sites, request.SeparateSamples);
        IEnumerable<Tone> TonesOf(SiteStep part) => sites[part.Site].AtStep(part.Index).Tones;
        share = schedule?.Steps.Max(step => PatientCurrentLimit.Require([.. steady, .. step.SelectMany(TonesOf)])) ?? share;
        var modules = inputs.Select(input => input.Module).DistinctBy(module => module.Id).ToList();
        modules.ForEach(module => SiteRules.RequirePossibleTogether(module, sites.FindAll(site => site.Module.Id == module.Id)));
        if (request.CompensateCarrier && !sites.Exists(site => site.CompensatesCarrier))
        {
            throw new InvalidRequestException(
                "Carrier compensation needs steady tones and the automatic range, on a module that offers it. Leave it out.");
        }

        ToneReader.RequireReadable(request, sites);
        var isSynchronised = wasSynchronised ?? CheckClocks(request, [.. links.Distinct()], "accept an unsynchronised run");
        if (!request.Uncalibrated)
        {
            sites = sites.ConvertAll(WithCalibration);
        }

        return new RunPlan(request, modules, sites, share, isSynchronised) { Schedule = schedule };
    }

    /// <summary>Holds returning modules to the conditions of a start: a shared clock and a valid calibration.</summary>
    /// <returns>The run's plan, with the calibrations that are in force for those modules.</returns>
    public RunPlan PlanResume(RunPlan plan, IEnumerable<ModuleLink> running, IReadOnlyList<ModuleLink> returning)
    {
        var ids = returning.Select(link => directory.RequireUsable(link).Id).ToHashSet();
        CheckClocks(plan.Request, [.. running, .. returning], "stop and start a run that accepts unsynchronised clocks");
        return plan.Request.Uncalibrated
            ? plan
            : plan with { Sites = [.. plan.Sites.Select(site => ids.Contains(site.Module.Id) ? WithCalibration(site) : site)] };
    }

    private static void RequireDistinct(List<Input> inputs)
    {
        if (inputs.GroupBy(input => (input.Module.Id, input.Channel)).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InvalidRequestException(
                $"{twice.Key.Id} is listed twice. Name each module, or each of its channels, once.");
        }
    }

    private static List<SitePlan> AssignTones(RunRequest request, List<Input> inputs, Dictionary<WaveformSpec, Waveform> tables)
    {
        var bands = inputs.FindAll(input => input.Site.TakesRunTones)
            .ConvertAll(input => input.Module.Band(input.Channel!.Value));
        var spread = new Queue<IReadOnlyList<Tone>>(
            request.SeparateSamples ? bands.Select(_ => request.Tones) : SiteFrequencies.Spread(request.Tones, bands));
        return inputs.ConvertAll(input =>
        {
            var tones = input.Site.TakesRunTones ? spread.Dequeue() : input.Site.Tones ?? [];
            var site = SiteRules.Equipped(
                new SitePlan(input.Module, input.Channel!.Value, tones, [], RangeOf(input), null), input.Site, request,
                input.Site.Waveform is { } spec ? tables[spec] : null);
            return site.Scan is null ? site : site with { ScanSteps = ScanStep.Of(site.Scan, withLoads: !request.Uncalibrated) };
        });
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

    /// <summary>Whether the modules are synchronised. It refuses if they are not and should be.</summary>
    /// <param name="otherwise">What the operator can do instead of waiting.</param>
    private static bool CheckClocks(RunRequest request, List<ModuleLink> links, string otherwise)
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
                $"{apart.Title} does not share a PTP grandmaster with the others. Wait for it to lock, or {otherwise}.");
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

        if (module.ImpedanceChannels.Count == 0 && site is not { Sweep: null, Scan: null, Waveform: null, Electrodes: null })
        {
            throw new InvalidRequestException($"{module.Id} has no impedance input. Give it no excitation or electrodes.");
        }

        int? firstChannel = module.ImpedanceChannels.Count > 0 ? module.ImpedanceChannels[0] : null;
        return new Input(site, module, site.Channel ?? firstChannel);
    }

    private SitePlan WithCalibration(SitePlan site)
    {
        var frequenciesHz = site.FrequenciesHz();
        var calibration = calibrations.FindUsable(site.Module.Key, site.Module.Identity.Firmware, site.Channel, frequenciesHz);
        if (calibration is null)
        {
            var words = frequenciesHz.ConvertAll(hertz => Quantity.Format(hertz, "Hz", 7));
            var listed = site.Sweep is null && site.Table is null ? string.Join(", ", words) : $"{words[0]} to {words[^1]}";
            var channel = site.Module.ImpedanceChannels.Count > 1 ? $" on channel {site.Channel}" : "";
            throw new InvalidRequestException(
                $"{site.Module.Id} has no valid calibration for {listed}{channel}. "
                + "Calibrate its whole band, or choose to measure uncalibrated.");
        }

        return site with { Calibration = calibration };
    }

    /// <param name="Channel">Null for a module that has only baseband channels.</param>
    private sealed record Input(SiteRequest Site, ModuleFacts Module, int? Channel);
}
