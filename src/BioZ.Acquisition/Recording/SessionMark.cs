using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Recording;

/// <summary>A person's mark, as a session keeps it.</summary>
/// <param name="TimeS">From the session's start.</param>
internal sealed record SessionMark(string SessionId, double TimeS, double DurationS, string Text, string Author)
{
    private const double MaxDurationS = 366 * 86_400;

    // A caller that works the time out from its own clock may be a little ahead of this host's.
    private const double MaxAheadS = 1;

    /// <param name="nowS">How long the session has been recorded.</param>
    /// <param name="timeS">Null for this moment.</param>
    /// <exception cref="InvalidRequestException">The text, the time or the length cannot be kept.</exception>
    internal static SessionMark Checked(Actor actor, string sessionId, double nowS, string text, double? timeS, double durationS)
    {
        text = UserText.Required(text, "The mark", UserText.MaxLineLength);
        if (timeS is { } givenS && !(givenS >= 0 && givenS <= nowS + MaxAheadS))
        {
            throw new InvalidRequestException(FormattableString.Invariant(
                $"A mark's timeS counts from the session's start, and cannot lie in the future. Give 0 to {nowS:0.###} s."));
        }

        return durationS is >= 0 and <= MaxDurationS
            ? new SessionMark(sessionId, timeS ?? nowS, durationS, text, actor.Name)
            : throw new InvalidRequestException("A mark's durationS is from 0 s to 366 days.");
    }

    internal static InvalidRequestException NotRecording() =>
        new("Nothing is being recorded, so the mark was not kept. Start a recording first.");

    internal SessionEvent ToEvent() =>
        new(1000 * TimeS, SessionEventKind.Mark, Text) { DurationMs = 1000 * DurationS, Author = Author };
}
