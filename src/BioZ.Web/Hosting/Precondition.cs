using BioZ.Impedance;
using BioZ.Storage;
using Microsoft.AspNetCore.Mvc;

namespace BioZ.Web.Hosting;

/// <summary><see cref="Revisions"/> over HTTP: they are given as <c>ETag</c>, and an edit may send one back.</summary>
/// <param name="IfMatch">The revision that the edit started from. If the state has changed since, the answer is 412.</param>
internal sealed record Precondition([FromHeader(Name = "If-Match")] string? IfMatch)
{
    /// <summary>Null if the edit is to be made whatever the state is.</summary>
    public string? StartedFrom() => IfMatch?.Trim() switch
    {
        null or "*" => null,
        var tags when tags.Contains(',', StringComparison.Ordinal) =>
            throw new InvalidRequestException("If-Match names several revisions. Send only the one that the edit started from."),

        // A proxy that compresses an answer marks its tag as weak.
        ['W', '/', .. var tag] => tag.Trim('"'),
        var tag => tag.Trim('"'),
    };

    public static void Offer(HttpResponse response, string revision) => response.Headers.ETag = $"\"{revision}\"";
}
