using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Instruments.Modules;
using BioZ.Instruments.Modules.Planning;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Protocols;

namespace BioZ.Acquisition.Setup;

/// <summary>A set-up that the planner filled in.</summary>
/// <param name="Sites">By serial number and channel.</param>
public sealed record Proposal(Protocol Protocol, IReadOnlyDictionary<(string Module, int Channel), SiteProposal> Sites);

/// <summary>Turns purposes into protocols, and protocols into runs on the modules that are there.</summary>
public sealed partial class SetupDesk
{
    private readonly ModuleDirectory _directory;
    private readonly ModuleRoster _modules;
    private readonly Experiment _experiment;
    private readonly AuditLog _audit;

    internal SetupDesk(ModuleDirectory directory, ModuleRoster modules, Experiment experiment, AuditLog audit) =>
        (_directory, _modules, _experiment, _audit) = (directory, modules, experiment, audit);

    /// <summary>The run for a protocol whose serial numbers are those of known modules.</summary>
    public static RunRequest RequestOf(Protocol protocol) => new([.. protocol.Modules.SelectMany(SitesOf)], [])
    {
        SeparateSamples = protocol.SeparateSamples,
        Transfer = protocol.Transfer,
        CompensateCarrier = protocol.CompensateCarrier,
        Demodulation = protocol.Demodulation,
    };

    /// <summary>Gives the chosen inputs the tones for a purpose, on the electrodes they have. It changes no module.</summary>
    public Proposal Propose(Actor actor, Purpose purpose, Protocol chosen)
    {
        actor.Require(Roles.Any, "plan a run");
        var recipe = Recipe.For(purpose);
        var parts = chosen.Modules.Select(part => Resolve(part, FactsOf(part.SerialNumber))).ToList();
        var driven = parts.SelectMany(part => DrivenInputs(part, FactsOf(part.SerialNumber))).ToList();
        if (driven.Count > RunPlanner.MaxSites || driven.DistinctBy(input => input.Key).Count() < driven.Count)
        {
            throw new InvalidRequestException($"Name each input once, and at most {RunPlanner.MaxSites} of them.");
        }

        // Modules with baseband signals alone need no tones, whatever the purpose.
        var proposed = driven.Count == 0 ? [] : TonePlanner.Propose(recipe, [.. driven.Select(input => input.Abilities)]);
        var sites = driven.Zip(proposed).ToDictionary(each => each.First.Key, each => each.Second);
        parts = parts.ConvertAll(part => part with
        {
            Inputs = [.. part.Inputs.Select(input => input with
            {
                Tones = sites.GetValueOrDefault((part.SerialNumber, input.Channel!.Value))?.Tones ?? [],
                Waveform = null,
                Sweep = null,
                RangeV = null,
            })],
        });
        var hasListener = parts.SelectMany(part => part.Inputs).Any(input => input.Tones.Count == 0);
        return new Proposal(
            chosen with { Purpose = purpose, Modules = parts, SeparateSamples = recipe.SeparateSamples, Transfer = hasListener },
            sites);
    }

    /// <summary>The set-up that a run is using.</summary>
    public Protocol ProtocolOf(RunPlan plan) => new()
    {
        Name = "",
        SeparateSamples = plan.Request.SeparateSamples,
        Transfer = plan.Request.Transfer,
        CompensateCarrier = plan.Request.CompensateCarrier,
        Demodulation = plan.Request.Demodulation,
        Modules = [.. plan.Modules.Select(module => new ProtocolModule(
            [.. plan.Sites.Where(site => site.Module.Id == module.Id).Select(InputOf)],
            StatusOf(module.Id).Site, module.Id))],
    };

    /// <summary>Gives each part of a protocol to a module: the one it names, else one at the same site, else the next.</summary>
    /// <param name="available">Serial numbers or addresses.</param>
    public Protocol Bind(Protocol protocol, IReadOnlyList<string> available)
    {
        var free = available.Select(module => StatusOf(FactsOf(module).Id)).DistinctBy(module => module.Facts!.Id).ToList();
        var bound = new ProtocolModule?[protocol.Modules.Count];
        Func<ProtocolModule, ModuleStatus, bool>[] preferences =
        [
            (part, module) => part.SerialNumber == module.Facts!.Id,
            (part, module) => part.Site != "" && part.Site == module.Site,
            (_, _) => true,
        ];
        foreach (var suits in preferences)
        {
            foreach (var (index, part) in protocol.Modules.Index().Where(each => bound[each.Index] is null))
            {
                if (free.Find(module => suits(part, module) && CanPlay(part, module.Facts!)) is { } module)
                {
                    bound[index] = Resolve(part, module.Facts!);
                    free.Remove(module);
                }
            }
        }

        var found = bound.OfType<ProtocolModule>().ToList();
        return found.Count == bound.Length ? protocol with { Modules = found } : throw new InvalidRequestException(
            $"Only {found.Count} of the protocol's {bound.Length} modules can be matched. "
            + "Add modules with the inputs and features that it uses.");
    }

    /// <summary>Starts the run, and stores the protocol's sites with its modules.</summary>
    public Task<Run> StartAsync(Actor actor, Protocol protocol, RunRequest request) =>
        StartAsync(actor, protocol, request, SetupBasis.Unconditional);

    /// <summary>Starts the run, and stores with its modules the sites that differ from the basis.</summary>
    /// <exception cref="StaleEditException">Someone else has changed one of those sites. Nothing was started.</exception>
    internal Task<Run> StartAsync(Actor actor, Protocol protocol, RunRequest request, SetupBasis basis) =>
        WithSitesAsync(actor, protocol, basis, () => _experiment.StartAsync(actor, request));

    /// <summary>Changes the run that is going on, and stores the protocol's sites with its modules.</summary>
    public Task<Run> ChangeAsync(Actor actor, Protocol protocol, RunRequest request) =>
        ChangeAsync(actor, protocol, request, SetupBasis.Unconditional);

    /// <summary>Changes the run that is going on, and stores with its modules the sites that differ from the basis.</summary>
    /// <exception cref="StaleEditException">The run or one of those sites has changed. Nothing was applied.</exception>
    internal Task<Run> ChangeAsync(Actor actor, Protocol protocol, RunRequest request, SetupBasis basis) =>
        WithSitesAsync(actor, protocol, basis, () => _experiment.ChangeAsync(actor, request, basis.RunRevision));

    private static IEnumerable<SiteRequest> SitesOf(ProtocolModule part) => part.Inputs.DefaultIfEmpty(new ProtocolInput([]))
        .Select(input => new SiteRequest(part.SerialNumber)
        {
            Channel = input.Channel,
            Tones = input.Tones,
            Waveform = input.Waveform,
            Sweep = input.Sweep,
            Electrodes = input.Electrodes,
            Scan = input.Scan,
            RangeV = input.RangeV,
        });

    // A plan's tones are those measured, which for a waveform or a sweep follow from it.
    private static ProtocolInput InputOf(SitePlan site) =>
        new(site is { Waveform: null, Sweep: null } ? site.Tones : [], site.Channel, site.RangeV)
        {
            Waveform = site.Waveform,
            Sweep = site.Sweep,
            Electrodes = site.Scan is null ? site.Electrodes : null,
            Scan = site.Scan,
        };

    private static bool CanPlay(ProtocolModule part, ModuleFacts module) =>
        part.Inputs.Count == 0 == (module.ImpedanceChannels.Count == 0)
        && part.Inputs.All(input => input.Channel is not { } channel || module.ImpedanceChannels.Contains(channel))
        && part.Inputs.All(new ModuleOffers(module).HasFeaturesFor);

    private static ProtocolModule Resolve(ProtocolModule part, ModuleFacts module) => !CanPlay(part, module)
        ? throw new InvalidRequestException($"{module.Id} lacks inputs or features asked of it. Choose among its own.")
        : part with
        {
            SerialNumber = module.Id,
            Inputs = [.. part.Inputs.Select(input => input with { Channel = input.Channel ?? module.ImpedanceChannels[0] })],
        };

    private static IEnumerable<((string, int) Key, SiteAbilities Abilities)> DrivenInputs(ProtocolModule part, ModuleFacts module)
    {
        var channels = part.Inputs.Select(input => input.Channel!.Value).Where(channel => module.SourceOf(channel) > 0).ToList();
        var maxTones = Math.Min(module.Description.MaxTones / Math.Max(channels.Count, 1), Tone.MaxPerChannel);
        return channels.Select(channel =>
            ((module.Id, channel), new SiteAbilities(module.Band(channel), maxTones, module.RangesV(channel))));
    }

    private ModuleFacts FactsOf(string module) =>
        _directory.Find(module) is var link && link.Facts is { } facts ? facts : _directory.RequireUsable(link);

    private ModuleStatus StatusOf(string module) => _modules.StatusOf(_directory.Find(module));

    // The sites are stored last, so that a refused start does not relabel the modules of somebody else's run.
    private async Task<Run> WithSitesAsync(Actor actor, Protocol protocol, SetupBasis basis, Func<Task<Run>> operation)
    {
        _modules.ReloadLabels();
        var edits = _audit.LogRefusal(actor, "apply the set-up", protocol, () => SiteEdits(actor, protocol, basis));
        var run = await operation();
        foreach (var (module, site, seen) in edits)
        {
            if (StatusOf(module) is var status && status.Site != site && status.Site == (seen ?? status.Site))
            {
                _modules.Rename(actor, module, status.Name, site, status.LabelRevision());
            }
        }

        return run;
    }

    /// <summary>A site that is as the operator last saw it is only a copy, and is never written back.</summary>
    private List<(string Module, string Site, string? Seen)> SiteEdits(Actor actor, Protocol protocol, SetupBasis basis)
    {
        List<(string Module, string Site, string? Seen)> edits = [.. protocol.Modules
            .Select(part => (
                part.SerialNumber, Site: UserText.Optional(part.Site, "The site", UserText.MaxNameLength),
                Seen: basis.Sites.GetValueOrDefault(part.SerialNumber)))
            .Where(edit => edit.Site != "" && edit.Site != edit.Seen)];
        foreach (var (module, site, seen) in edits.Where(edit => edit.Seen is not null))
        {
            if (_modules.List(actor).FirstOrDefault(each => each.Facts?.Id == module)?.Site is { } stored && stored != site)
            {
                Revisions.Require(Revisions.Of(seen!), Revisions.Of(stored), $"The site of {module}", $"It is '{stored}'.");
            }
        }

        return edits;
    }
}
