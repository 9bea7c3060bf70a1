using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Dsp;

namespace BioZ.Cardio.HeartSounds.Scoring;

/// <summary>
/// SNRi: the power inside the heart sounds over the power between them. It needs no clean signal, but rewards any method that
/// silences the pauses, and with them a murmur.
/// </summary>
/// <param name="detector">Says where the sounds are. It may listen to another version of the same recording.</param>
internal sealed class SnriMeter(HeartSoundDetector detector)
{
    private const double LongestPauseS = 5;

    private readonly SampleBacklog _samples = new();
    private readonly Moments _inside = new(), _between = new();
    private long _first;
    private int _nextSound;

    /// <summary>Null until there is power both inside and between sounds.</summary>
    public double? Decibels
    {
        get
        {
            CatchUp();
            return 10 * Math.Log10(_inside.Variance / _between.Variance) is var ratio && double.IsFinite(ratio) ? ratio : null;
        }
    }

    /// <summary>Takes the next samples, at the detector's rate, with NaN for a gap. They wait until it has judged them.</summary>
    public void Push(ReadOnlySpan<float> samples)
    {
        _samples.Add(samples);
        CatchUp();
    }

    private void CatchUp()
    {
        for (; _nextSound < detector.Sounds.Count; _nextSound++)
        {
            var sound = detector.Sounds[_nextSound];
            if (IndexAt(sound.EndS) > _first + _samples.Count)
            {
                return;
            }

            var pause = TakeUntil(sound.StartS);
            _between.Add(sound.FollowsGap ? [] : pause);
            _inside.Add(TakeUntil(sound.EndS));
        }

        TakeUntil(detector.DecidedS - LongestPauseS);
    }

    private long IndexAt(double timeS) => (long)Math.Round(timeS * detector.RateHz);

    private Span<float> TakeUntil(double timeS)
    {
        var taken = _samples.Take((int)Math.Clamp(IndexAt(timeS) - _first, 0, _samples.Count));
        _first += taken.Length;
        return taken;
    }
}
