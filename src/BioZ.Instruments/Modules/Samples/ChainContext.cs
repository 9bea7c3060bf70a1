namespace BioZ.Instruments.Modules.Samples;

/// <summary>What a channel needs of its run.</summary>
/// <param name="AreAllFlowing">Whether every site that should drive current does, with its leads on.</param>
internal sealed record ChainContext(TrackSink Tracks, bool HasSeveralModules, Func<bool> AreAllFlowing)
{
    public RunClock Clock => Tracks.Clock;
    public DeliveredShares Shares { get; } = new();

    /// <summary>The period of the run's sweeps and scans; 0 if it has none.</summary>
    public int PassFrames { get; init; }

    /// <summary>No one is connected, and a broken lead is a finding rather than an alarm.</summary>
    public bool IsLeadTest { get; init; }
}
