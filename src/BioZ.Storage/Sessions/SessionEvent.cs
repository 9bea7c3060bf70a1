using System.Text.Json.Serialization;

namespace BioZ.Storage.Sessions;

/// <summary>What kind of thing happened during a session.</summary>
public enum SessionEventKind
{
    /// <summary>A person's mark, or an imported annotation.</summary>
    Mark,

    /// <summary>Frames that should exist and do not. They are never filled in.</summary>
    Gap,

    /// <summary>A stretch without frames that was intended, such as while tones change.</summary>
    Pause,

    Settings,
    Clock,
    Surge,
    Alarm,
}

/// <summary>Something that happened at a time in a session.</summary>
public sealed record SessionEvent(double TimeMs, SessionEventKind Kind, string Text)
{
    public double DurationMs { get; init; }
    public string? Module { get; init; }
    public int? Channel { get; init; }
    public string? Author { get; init; }

    /// <summary>Set on the one event that says why a session ended early, and on no other.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Ending? Ending { get; init; }
}
