using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Live;

/// <summary>A few consecutive frames of one input, as its converter gave them.</summary>
/// <param name="Frame">The run frame of the first sample.</param>
/// <param name="Volts">Codes times the nominal volts per code: no calibration is applied.</param>
public sealed record RawCapture(
    string Module, int Channel, long Frame, double SampleRateHz, double RangeV, FrameQuality Quality, float[] Volts)
{
    public const int MaxFrames = 10;
}
