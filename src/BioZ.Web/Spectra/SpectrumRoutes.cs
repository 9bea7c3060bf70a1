using System.ComponentModel;
using BioZ.Exchange.Spectra;
using BioZ.Formats.Spectra;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using Microsoft.AspNetCore.Mvc;

namespace BioZ.Web.Spectra;

/// <summary>Spectrum files in and out over HTTP.</summary>
internal static class SpectrumRoutes
{
    public static void Map(IEndpointRouteBuilder api)
    {
        api.MapPost("/spectra", ImportAsync).WithMetadata(new RequestSizeLimitAttribute(SpectrumFile.MaxBytes))
            .Produces<ImportedSession>(StatusCodes.Status201Created)
            .WithSummary("Stores the spectrum file in the body as a session.")
            .WithDescription(
                $"These parameters correct its reading: {string.Join(", ", ReadCorrection.All.Select(each => each.Name))}.");
        api.MapGet("/sessions/{id}/spectrum", Export)
            .WithSummary("One spectrum of a session, for impedance.py (csv) or ZView (z). The export is logged.");
    }

    private static async Task<IResult> ImportAsync(
        Actor actor, SpectrumLibrary library, HttpRequest request, [Description("The file's name.")] string name,
        CancellationToken cancel, string subjectCode = "", string notes = "")
    {
        SpectrumLibrary.RequireImporter(actor);
        var options = ReadCorrection.ToOptions(request.Query
            .Where(each => each.Key is not (nameof(name) or nameof(subjectCode) or nameof(notes)))
            .Select(each => KeyValuePair.Create(each.Key, each.Value.ToString())));
        var file = await SpectrumFile.ReadAsync(request.Body, options, cancel);
        var imported = library.Import(actor, name, file, new SessionNotes(subjectCode, Notes: notes));
        return Results.Created($"/api/v1/sessions/{imported.SessionId}/spectrum", imported);
    }

    private static IResult Export(
        Actor actor, SpectrumLibrary library, string id,
        [Description("Of an imported file's spectra, from 1.")] int? number,
        [Description("Of a measured session, whose usable frames are averaged.")] int? track, double? fromS, double? toS,
        [Description("Of a track of transfer impedance: the module that drives the current; by default the first.")]
        string? source,
        string format = "csv")
    {
        var address = new SpectrumAddress(id, number, track, fromS, toS) { Source = source };
        var file = library.Export(actor, library.Load(actor, address), format);
        return Results.File(file.Bytes, "text/plain", file.Name);
    }
}
