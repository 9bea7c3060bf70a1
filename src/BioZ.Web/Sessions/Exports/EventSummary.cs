using System.Text.Json;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Sessions.Exports;

/// <summary>An event as exports give it: in seconds, like the rows.</summary>
internal sealed record EventSummary(
    double TimeS, double DurationS, SessionEventKind Kind, string Text, string? Module, int? Channel, string? Author)
{
    public static EventSummary Of(SessionEvent happened) => new(
        happened.TimeMs / 1000, happened.DurationMs / 1000, happened.Kind, happened.Text, happened.Module, happened.Channel,
        happened.Author);
}

internal static class EnumWords
{
    /// <summary>The same word as in JSON.</summary>
    public static string Word(this Enum value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
}
