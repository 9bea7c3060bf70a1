using System.Text;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Setup;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Storage.Accounts;
using BioZ.Storage.Protocols;
using BioZ.Web.Hosting;
using BioZ.Web.Plots;
using BioZ.Web.Runs;
using Microsoft.AspNetCore.Mvc;

namespace BioZ.Web.Setup;

/// <summary>The planner, the contact check and protocols over HTTP.</summary>
internal static class SetupRoutes
{
    public static void AddSetup(this IServiceCollection services) =>
        services.AddSingleton<ProtocolStore>().AddScoped<SetupDraft>();

    public static void Map(IEndpointRouteBuilder api)
    {
        api.MapPost("/plans", Propose).WithSummary("Proposes tones for a purpose. The answer can be posted to /runs.");
        api.MapPost("/contact-checks", async (Actor actor, ContactCheck check, RunBody body) =>
                new Checked([.. (await check.RunAsync(actor, body.ToRequest())).Select(CheckedInput.Of)]))
            .WithMetadata(RunBody.Guard("check contact"))
            .WithSummary("Runs for half a second, and says what to fix about contact, clipping and noise.");
        api.MapGet("/protocols", (Actor actor, ProtocolStore store) => new ProtocolListing(store.List(actor)))
            .WithSummary("Every version of every saved protocol.");
        api.MapGet("/protocols/{id:long}", Download).WithSummary("One version of a protocol, as a file.");
        api.MapPost("/protocols", SaveAsync).WithMetadata(new RequestSizeLimitAttribute(ProtocolFile.MaxBytes))
            .WithSummary("Saves the protocol file in the body as the next version of its name.");
        api.MapPost("/protocols/{id:long}/archive", Archive)
            .WithSummary("Archives every version of that protocol.");
    }

    private static async Task<Protocol> SaveAsync(
        Actor actor, ProtocolStore store, HttpRequest request, [AsParameters] Precondition match, CancellationToken cancel)
    {
        actor.Require(Roles.Operator, "save a protocol");
        return store.Save(actor, await ProtocolFile.ReadAsync(request.Body, cancel), match.StartedFrom());
    }

    private static void Archive(Actor actor, ProtocolStore store, long id, [AsParameters] Precondition match) =>
        store.Archive(actor, id, match.StartedFrom());

    private static IResult Download(Actor actor, ProtocolStore store, long id)
    {
        var protocol = store.Read(actor, id);
        var name = string.Concat(protocol.Label().Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'));
        return Results.File(Encoding.UTF8.GetBytes(ProtocolFile.Write(protocol)), "application/json", $"{name}.json");
    }

    private static Plan Propose(Actor actor, ModuleRoster roster, SetupDesk desk, PlanBody body)
    {
        if (body is not { Purpose: { } purpose, Modules.Length: >= 1 and <= Protocol.MaxModules } || body.Modules.Contains(null))
        {
            throw new InvalidRequestException(
                $"Give a purpose, and 1 to {Protocol.MaxModules} modules by address or serial number.");
        }

        var withoutInputs = roster.List(actor).Where(module => module.Facts is { ImpedanceChannels: [] })
            .SelectMany(module => new[] { module.Facts!.Id, module.Address.ToString() }).ToHashSet();
        ProtocolModule Part(string? module) => new(withoutInputs.Contains(module!) ? [] : [new([])], SerialNumber: module!);
        var (protocol, sites) =
            desk.Propose(actor, purpose, new Protocol { Name = "", Modules = [.. body.Modules.Select(Part)] });
        return new Plan(
            [.. SetupDesk.RequestOf(protocol).Sites.Select(site => new PlannedSite(
                site.Module, site.Channel, site.Tones!, sites.GetValueOrDefault((site.Module, site.Channel ?? 0))?.Notes ?? []))],
            protocol.SeparateSamples, protocol.Transfer, protocol.ShareOfLimit());
    }

    internal sealed record PlanBody(Purpose? Purpose = null, string?[]? Modules = null);

    internal sealed record Plan(IReadOnlyList<PlannedSite> Sites, bool SeparateSamples, bool Transfer, double ShareOfLimit);

    internal sealed record PlannedSite(string Module, int? Channel, IReadOnlyList<Tone> Tones, IReadOnlyList<string> Notes);

    internal sealed record ProtocolListing(IReadOnlyList<ProtocolVersion> Protocols);

    internal sealed record Checked(IReadOnlyList<CheckedInput> Inputs);

    internal sealed record CheckedTone(
        double FrequencyHz, double? CurrentA, double? MagnitudeOhm, double? NoiseOhm, Confidence Confidence);

    internal sealed record CheckedInput(
        string Module, int Channel, double RangeV, IReadOnlyList<string> Advice, IReadOnlyList<CheckedTone> Tones)
    {
        public static CheckedInput Of(ContactFinding finding) => new(
            finding.Module, finding.Channel, finding.RangeV, finding.Advice,
            [.. finding.Tones.Select(tone => new CheckedTone(
                tone.Tone.FrequencyHz, tone.Tone.CurrentA, tone.MagnitudeOhms.OrNull(), tone.NoiseOhms.OrNull(),
                tone.Confidence))]);
    }
}
