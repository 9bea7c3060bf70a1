using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Setup;
using BioZ.Impedance.Planning;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Protocols;
using BioZ.Web.Hosting;
using BioZ.Web.Setup.Excitations;

namespace BioZ.Web.Setup;

/// <summary>What a start would do, or why it would be refused.</summary>
/// <param name="UncalibratedPlan">What it would do with a calibration, if nothing else stands in the way.</param>
internal sealed record SetupPreview(RunPlan? Plan = null, string? Refusal = null, RunPlan? UncalibratedPlan = null)
{
    public bool LacksCalibration => UncalibratedPlan is not null;
}

/// <summary>The set-up that one browser tab is working on. It outlasts a visit to another page.</summary>
internal sealed class SetupDraft(ModuleRoster roster, Experiment experiment, SetupDesk desk, ILogger<SetupDraft> log)
{
    private const string Changed = ", changed";

    private readonly Dictionary<string, string> _sitesSeen = [];
    private (string Label, string Fingerprint)? _origin;
    private string? _proposalRefusal;
    private int _edits;
    private int _previews;

    public Protocol Protocol { get; private set; } = new() { Name = "", Purpose = Purpose.TissueSpectrum, Modules = [] };

    /// <summary>The tones are a person's own, which a change of modules must not overwrite.</summary>
    public bool IsOwn { get; private set; }

    /// <summary>The planner is at work. An edit now would leave some inputs without tones.</summary>
    public bool IsProposing { get; private set; }

    public Proposal? Proposal { get; private set; }
    public SetupPreview Preview { get; private set; } = new();
    public SetupPicture Picture { get; private set; } = SetupPicture.Empty;
    public bool IsExpert { get; set; }
    public bool Uncalibrated { get; set; }
    public bool AcceptUnsynchronised { get; set; }

    /// <summary>The revision of the run that this set-up was taken from, or was last applied to.</summary>
    public string RunRevision { get; set; } = Revisions.None;

    /// <summary>The newest version that there was of the protocol which this set-up was opened from or saved as.</summary>
    public ProtocolVersion? NewestSaved { get; set; }

    public SetupBasis Basis => new(new Dictionary<string, string>(_sitesSeen), RunRevision);

    /// <summary>What sessions will store as their protocol.</summary>
    public string Label => _origin is not var (label, fingerprint) ? ""
        : fingerprint == Protocol.Fingerprint() || label.EndsWith(Changed, StringComparison.Ordinal) ? label
        : label + Changed;

    public RunRequest Request => SetupDesk.RequestOf(Protocol) with
    {
        Uncalibrated = Uncalibrated,
        AcceptUnsynchronised = AcceptUnsynchronised,
        Protocol = Label,
    };

    /// <param name="label">Empty if it is no saved protocol.</param>
    public void Load(Protocol protocol, string label)
    {
        Edit(protocol);
        _origin = label == "" ? null : (label, protocol.Fingerprint());
    }

    public void Edit(Protocol edited) =>
        (Protocol, IsOwn, Proposal, _proposalRefusal, IsProposing, _edits) = (edited, true, null, null, false, _edits + 1);

    /// <summary>A change that leaves the tones the planner's, such as to a site's name or to electrodes.</summary>
    public void KeepTones(Protocol changed) => Protocol = changed;

    /// <summary>Takes over each site that has been changed elsewhere since the last call.</summary>
    /// <returns>A sentence for each site of the set-up's own that was replaced in this way.</returns>
    public List<string> FollowSites(IEnumerable<ModuleStatus> modules)
    {
        List<string> replaced = [];
        foreach (var (id, site) in modules.Select(module => (module.Facts!.Id, module.Site)))
        {
            if (_sitesSeen.GetValueOrDefault(id, site) is var seen && seen != site && Protocol.Part(id) is { } part)
            {
                Protocol = Protocol.With(id, part with { Site = site });
                if (part.Site.Trim() is var own && own != seen && own != site && own != "")
                {
                    replaced.Add($"The site of {id} was changed elsewhere to '{site}', which replaces '{own}' in this set-up.");
                }
            }

            _sitesSeen[id] = site;
        }

        return replaced;
    }

    /// <param name="keepsTones">Only inputs with nothing to send get the planner's tones.</param>
    public async Task ProposeAsync(Actor actor, Protocol chosen, bool keepsTones)
    {
        var (turn, before) = (++_edits, Protocol);
        (Protocol, Preview, IsProposing, _previews) = (chosen, new(), true, _previews + 1);
        var (proposal, refusal) = await TryAsync(() => desk.Propose(actor, chosen.Purpose ?? Purpose.TissueSpectrum, chosen));
        if (turn == _edits)
        {
            // Sites and electrodes may have been changed meanwhile.
            var filled = proposal is null ? chosen
                : keepsTones ? chosen.FilledFrom(proposal.Protocol, before)
                : proposal.Protocol;
            Protocol = filled with
            {
                CompensateCarrier = Protocol.CompensateCarrier,
                Demodulation = Protocol.Demodulation,
                Modules = [.. filled.Modules.Zip(Protocol.Modules, (part, typed) => part with
                {
                    Site = typed.Site,
                    Inputs = [.. part.Inputs.Zip(typed.Inputs, (input, wired) =>
                        input with { Electrodes = wired.Electrodes, Scan = wired.Scan })],
                })],
            };
            (IsOwn, IsProposing) = (keepsTones, false);
            (Proposal, _proposalRefusal) = keepsTones ? (null, null) : (proposal, refusal);
        }
    }

    public async Task PreviewAsync(Actor actor)
    {
        var (turn, protocol, request, before) = (++_previews, Protocol, Request, Picture);
        var preview = request.Sites.Count == 0 || IsProposing ? new()
            : _proposalRefusal is not null ? new(Refusal: _proposalRefusal)
            : !Protocol.AllTones().TrueForAll(tone => tone.IsFilledIn()) ? new(Refusal: "Fill in every number of every tone.")
            : await PreviewAsync(actor, request);
        var (picture, _) = IsProposing ? (before, null) : await TryAsync(
            () => before.Updated(protocol, roster.List(actor), preview.Plan ?? preview.UncalibratedPlan));
        (Preview, Picture) = turn == _previews ? (preview, picture ?? SetupPicture.Empty) : (Preview, Picture);
    }

    private async Task<SetupPreview> PreviewAsync(Actor actor, RunRequest request)
    {
        var (plan, refusal) = await TryAsync(() => experiment.Preview(actor, request));
        if (plan is null)
        {
            var (uncalibrated, _) = await TryAsync(() => experiment.Preview(actor, request with { Uncalibrated = true }));
            return new(null, refusal, uncalibrated);
        }

        return new(plan);
    }

    // A refusal is part of the page here, not a passing message.
    private async Task<(T? Value, string? Refusal)> TryAsync<T>(Func<T> work)
        where T : class
    {
        try
        {
            return (await Task.Run(work), null);
        }
        catch (Exception failure)
        {
            return (null, Problems.Describe(failure, log));
        }
    }
}
