namespace BioZ.Storage.Sessions;

/// <summary>A short stretch of one input's raw samples that was saved with a session.</summary>
/// <param name="TimeMs">Of its first sample.</param>
public sealed record SessionCapture(
    double TimeMs, string Module, int Channel, double SampleRateHz, double RangeV, FrameQuality Quality, string Author)
{
    public const int MaxPerSession = 1000;
}
