using System.Globalization;

namespace BioZ.Lxi.Modules;

/// <summary>Where a module's clock stands towards its grandmaster.</summary>
public enum ClockState
{
    Free,
    Listen,
    Uncal,
    Slave,
    Master,
}

/// <summary>The answer to <c>SYSTem:CLOCk?</c>.</summary>
/// <param name="Grandmaster">The grandmaster's identity: 16 lower-case hex digits.</param>
/// <param name="UtcOffsetS">Seconds to subtract from frame time to get UTC.</param>
public sealed record ClockReading(ClockState State, string Grandmaster, long OffsetNs, int UtcOffsetS)
{
    public bool IsLocked => State is ClockState.Slave or ClockState.Master;

    /// <exception cref="IOException">The reply is not a clock reading.</exception>
    public static ClockReading Parse(string reply) =>
        reply.Split(',', StringSplitOptions.TrimEntries) is [var name, { Length: 16 } grandmaster, var offset, var utcOffset, ..]
        && name.All(char.IsAsciiLetter) && Enum.TryParse<ClockState>(name, ignoreCase: true, out var state)
        && grandmaster.All(char.IsAsciiHexDigit)
        && double.TryParse(offset, CultureInfo.InvariantCulture, out var offsetNs) && double.IsFinite(offsetNs)
        && int.TryParse(utcOffset, CultureInfo.InvariantCulture, out var utcOffsetS)
            ? new ClockReading(state, grandmaster.ToLowerInvariant(), (long)offsetNs, utcOffsetS)
            : throw new IOException($"The module's clock reading '{reply[..Math.Min(reply.Length, 80)]}' is malformed.");

    public override string ToString() =>
        string.Create(
            CultureInfo.InvariantCulture, $"{State.ToString().ToUpperInvariant()},{Grandmaster},{OffsetNs},{UtcOffsetS}");
}
