using System.Text.Json;
using System.Text.Json.Serialization;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>An event as exports give it: in seconds, like the rows. Without a time axis it has no time.</summary>
internal sealed record EventSummary(
    double? TimeS, double? DurationS, SessionEventKind Kind, string Text, string? Module, int? Channel, string? Author)
{
    /// <summary>Without a time axis, the number of the spectrum that a mark belongs to.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Spectrum { get; init; }

    public static IEnumerable<EventSummary> Of(SessionSlice slice) => slice.Events.Select(happened => new EventSummary(
        slice.Seconds(happened.TimeMs / 1000), slice.Seconds(happened.DurationMs / 1000), happened.Kind, happened.Text,
        happened.Module, happened.Channel, happened.Author)
    {
        Spectrum = !slice.HasTimes && happened.Kind == SessionEventKind.Mark ? 1 + (int)(happened.TimeMs / 1000) : null,
    });
}

internal static class EnumWords
{
    /// <summary>The same word as in JSON.</summary>
    public static string Word(this Enum value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
}
