using BioZ.Storage.Sessions;

namespace BioZ.Web.Sessions;

/// <summary>What must be said wherever a session is shown.</summary>
internal static class SessionLabels
{
    public static IEnumerable<string> Labels(this SessionRecord session) => new[]
    {
        session.IsVirtual ? "virtual" : null,
        session.IsUncalibrated ? "uncalibrated" : null,
        session.IsUnsynchronised ? "unsynchronised" : null,
        session.LostFrames > 0 ? $"{session.LostFrames} frames lost" : null,
    }.OfType<string>();
}
