using System.Runtime.InteropServices;
using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Dsp.Resampling;
using BioZ.Exchange.HeartSounds;
using BioZ.Formats.Wav;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Web.HeartSounds.Comparison;

/// <summary>Gives the versions of an open comparison to its owner's browser, to play or to save.</summary>
internal static class SoundRoutes
{
    // Browsers refuse to play the low rates at which heart sounds are often stored.
    private const int LeastPlayableHz = 8000;
    private const string MediaType = "audio/wav";

    public static void Map(IEndpointRouteBuilder api) =>
        api.MapGet("/sounds/{ticket:guid}/{version}", Get).ExcludeFromDescription();

    public static string AddressOf(this SoundComparison comparison, DenoiseMethod? method) =>
        $"/api/v1/sounds/{comparison.Ticket}/{SoundComparison.NameOf(method)}";

    private static IResult Get(
        HttpContext http, Actor actor, SoundComparisons comparisons, AuditLog audit,
        Guid ticket, string version, bool save = false)
    {
        var comparison = comparisons.Find(actor, ticket);
        var path = comparison.Versions.Any(each => SoundComparison.NameOf(each.Method) == version)
            ? comparison.PathOf(version)
            : throw new NotFoundException("This comparison has no such version. Choose one from its table.");
        http.Response.Headers.CacheControl = "no-store";
        if (!save)
        {
            return Playable(path);
        }

        if (comparison.SessionId is { } id)
        {
            audit.Append(new AuditEvent(actor, "session.export", $"Exported sound of session {id} as wav, version '{version}'.")
            {
                Subject = id,
                Details = new { format = "wav", version, comparison.DurationS },
            });
        }

        var stem = comparison.SessionId is null
            ? Path.GetFileNameWithoutExtension(comparison.Name)
            : $"bioz-{comparison.SessionId}";
        return Results.File(path, MediaType, $"{stem}-{version}.wav");
    }

    private static IResult Playable(string path)
    {
        using var wav = WavReader.Open(path);
        if (wav.SampleRateHz >= LeastPlayableHz)
        {
            return Results.File(path, MediaType, enableRangeProcessing: true);
        }

        var (resampler, samples) = (new Resampler(wav.SampleRateHz, LeastPlayableHz), new List<float>());
        Microphones.In(wav).Play((main, _) => samples.AddRange(resampler.Push(main)), _ => { }, CancellationToken.None);
        samples.AddRange(resampler.Flush());
        var playable = new MemoryStream();
        new WavWriter(playable, LeastPlayableHz, channelCount: 1, samples.Count)
            .Write(CollectionsMarshal.AsSpan(samples));
        playable.Position = 0;
        return Results.Stream(playable, MediaType, enableRangeProcessing: true);
    }
}
