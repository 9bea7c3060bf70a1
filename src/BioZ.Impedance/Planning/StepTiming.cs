namespace BioZ.Impedance.Planning;

/// <summary>How long a sweep or scan stays on each step.</summary>
/// <param name="Frames">Steady frames that are averaged.</param>
/// <param name="SettleFrames">Frames to leave out first, besides those that the module flags as settling.</param>
public sealed record StepTiming(int Frames = 10, int SettleFrames = 0)
{
    public const int MaxFrames = 1000;

    // Commands, the module's own settling, and the wait for the packet that holds the last frame.
    private const int SwitchingFrames = 60;

    /// <summary>The time that a step is given, switching included.</summary>
    public int AllowedFrames() => SwitchingFrames + SettleFrames + Frames;

    /// <exception cref="InvalidRequestException">A count is beyond its limit.</exception>
    public void RequireWellFormed()
    {
        if (Frames is < 1 or > MaxFrames || SettleFrames is < 0 or > MaxFrames)
        {
            throw new InvalidRequestException($"A step averages 1 to {MaxFrames} frames, after 0 to {MaxFrames} for settling.");
        }
    }
}
