using BioZ.Dsp;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>Holds the last good value over missing samples, which would otherwise spoil every filter that they passed.</summary>
internal sealed class GapBridge
{
    /// <summary>
    /// Beyond any converter's codes. A larger value comes from a damaged float file, and its square would overflow.
    /// </summary>
    public const float LargestSample = 1e10f;

    private readonly SampleBacklog _bridged = new();
    private float _last;

    /// <param name="holes">Set to NaN where a sample was missing.</param>
    public ReadOnlySpan<float> Bridge(ReadOnlySpan<float> samples, Span<float> holes)
    {
        var bridged = _bridged.Extend(samples.Length);
        for (var k = 0; k < samples.Length; k++)
        {
            if (Math.Abs(samples[k]) <= LargestSample)
            {
                _last = samples[k];
            }
            else
            {
                holes[k] = float.NaN;
            }

            bridged[k] = _last;
        }

        return _bridged.TakeAll();
    }
}
