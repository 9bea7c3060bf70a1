using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Setup;
using BioZ.Impedance.Planning;
using BioZ.Storage.Protocols;
using BioZ.Web.Status;
using Microsoft.AspNetCore.Components;

namespace BioZ.Web.Setup;

/// <summary>Builds a set-up, shows what would be refused, and starts it.</summary>
public partial class SetupPage
{
    private List<ModuleStatus> _modules = [];
    private Run? _run;
    private IReadOnlyList<ContactFinding>? _findings;
    private string? _standIns;

    // Not in the draft, which outlasts the page: the next person must not inherit it.
    private string _subjectCode = "";
    private string? _obstacle;
    private List<string> _replacedSites = [];
    private Task _previewing = Task.CompletedTask;

    protected override TimeSpan Interval => TimeSpan.FromSeconds(2);

    [Inject] private Experiment Experiment { get; set; } = null!;
    [Inject] private ModuleRoster Roster { get; set; } = null!;
    [Inject] private StartObstacle Obstacles { get; set; } = null!;
    [Inject] private SetupDesk Desk { get; set; } = null!;
    [Inject] private ContactCheck Contact { get; set; } = null!;
    [Inject] private SetupDraft Draft { get; set; } = null!;
    [Inject] private NavigationManager Navigation { get; set; } = null!;

    private RunRequest Request => Draft.Request with { SubjectCode = _run is null ? _subjectCode : "" };

    private bool IsBehindTheRun => _run is not null && Draft.Protocol.Modules.Count > 0 && _run.Revision != Draft.RunRevision;

    protected override async Task OnInitializedAsync()
    {
        await base.OnInitializedAsync();
        await (Draft.Protocol.Modules.Count > 0 ? _previewing
            : _run is not null ? ShowRunAsync()
            : _modules is [var only] ? ChooseModulesAsync(Draft.Protocol with { Modules = [SitesPanel.PartFor(only)] })
            : Task.CompletedTask);
    }

    protected override Task<bool> RefreshAsync()
    {
        _modules = [.. Roster.List(Actor).Where(module => module.Facts is not null).DistinctBy(module => module.Facts!.Id)];
        _run = Experiment.Run is { EndReason: null, Plan: { Modules.Count: > 0, IsLeadTest: false } } run ? run : null;
        _obstacle = _run is null && !IsBusy ? Obstacles.Now : null;
        _replacedSites.AddRange(Draft.FollowSites(_modules));

        // A clock may have locked, or a calibration been approved, since the last look.
        _previewing = _previewing.IsCompleted ? PreviewAsync() : _previewing;
        return Task.FromResult(true);
    }

    private ModuleStatus? StatusOf(string module) => _modules.Find(each => each.Facts!.Id == module);

    private IEnumerable<string> Warnings() => new[]
    {
        _standIns,
        Draft.Uncalibrated ? "Every value will be flagged as uncalibrated. The expert view turns this off." : null,
        Draft.Preview.Plan is { IsSynchronised: false, Request.SeparateSamples: false }
            ? "The clocks are apart, so timing between modules will not hold."
            : null,
    }
        .Concat(_replacedSites)
        .Concat((Draft.Preview.Plan?.Modules ?? []).Select(module => StatusOf(module.Id)?.Problem))
        .Concat((Draft.Preview.Plan?.Sites ?? []).Select(TemperatureWarning)).OfType<string>().Distinct();

    private string? TemperatureWarning(SitePlan site) => StatusOf(site.Module.Id)?.TemperatureC is { } celsius
        && site.Tones is [var tone, ..] && site.Calibration?.Calibration.For(tone.FrequencyHz) is { } known
        && !known.Covers(celsius)
            ? $"{site.Module.Id} is at {celsius:0.0} °C, but calibrated for {known.MinC:0} to {known.MaxC:0} °C. Recalibrate."
            : null;

    private async Task PreviewAsync()
    {
        await Draft.PreviewAsync(Actor);
        StateHasChanged();
    }

    private Task SetAsync(Action change)
    {
        change();
        (_findings, _replacedSites) = (null, []);
        return PreviewAsync();
    }

    private Task ChoosePurposeAsync(Purpose purpose) => ProposeAsync(Draft.Protocol with { Purpose = purpose }, false);

    private Task ChooseModulesAsync(Protocol chosen) => ProposeAsync(chosen, Draft.IsOwn && Draft.Protocol.Modules.Count > 0);

    private Task RewireAsync(ProtocolModule part)
    {
        var rewired = Draft.Protocol.With(part.SerialNumber, part);
        return part.Inputs is [{ Scan: not null, Tones: [] }]
            ? ChooseModulesAsync(rewired)
            : SetAsync(() => Draft.KeepTones(rewired));
    }

    private async Task ProposeAsync(Protocol chosen, bool keepsTones)
    {
        (_findings, _standIns) = (null, null);
        await Draft.ProposeAsync(Actor, chosen, keepsTones);
        await PreviewAsync();
    }

    private async Task ShowRunAsync()
    {
        if (_run is { Revision: var revision, Plan: var plan } && await GetAsync(_ => Desk.ProtocolOf(plan)) is { } protocol)
        {
            Draft.RunRevision = revision;
            (Draft.Uncalibrated, Draft.AcceptUnsynchronised) = (plan.Request.Uncalibrated, plan.Request.AcceptUnsynchronised);
            _standIns = null;
            await SetAsync(() => Draft.Load(protocol, plan.Request.Protocol));
        }
    }

    private async Task OpenAsync((Protocol Protocol, string Label) opened)
    {
        List<string> available = [.. _modules.Where(module => module.Problem is null).Select(module => module.Facts!.Id)];
        if (await GetAsync(_ => Desk.Bind(opened.Protocol, available)) is { } bound)
        {
            var others = bound.Modules.Where((part, index) => part.SerialNumber != opened.Protocol.Modules[index].SerialNumber)
                .Select(part => part.Site == "" ? part.SerialNumber : $"{part.SerialNumber} at {part.Site}").ToList();
            _standIns = others is [] ? null : $"Other modules stand in. Check where they are: {string.Join(", ", others)}.";
            await SetAsync(() => Draft.Load(bound, opened.Label));
        }
    }

    private async Task CheckAsync()
    {
        var (run, protocol, request) = (_run, Draft.Protocol, Request);
        IReadOnlyList<ContactFinding>? found = _findings = null;
        await RunAsync(async actor =>
            found = await (run is null ? Contact.RunAsync(actor, request) : Contact.ReadAsync(actor, run)));
        _findings = Draft.Protocol.AllInputs().SequenceEqual(protocol.AllInputs()) ? found : null;
        await RefreshAsync();
    }

    private async Task StartAsync()
    {
        var (isNew, protocol, request, basis) = (_run is null, Draft.Protocol, Request, Draft.Basis);
        Run? run = null;
        if (await RunAsync(async actor => run = await (isNew
            ? Desk.StartAsync(actor, protocol, request, basis)
            : Desk.ChangeAsync(actor, protocol, request, basis))))
        {
            Draft.RunRevision = run!.Revision;
            Navigation.NavigateTo("");
        }
    }
}
