using BioZ.Cardio.Streaming;
using BioZ.Cardio.Variability;
using BioZ.Dsp;
using MathNet.Numerics.Statistics;

namespace BioZ.Cardio.HeartSounds.Detection;

/// <param name="HeartRatePerMin">The mean over the intervals between sure S1s that span no gap or unusable stretch.</param>
/// <param name="S1ToS2S">The median from centre to centre, with its standard error.</param>
/// <param name="Quality">The sounds' mean confidence, times the share of the time that was usable.</param>
public sealed record HeartSoundSummary(int Beats, double HeartRatePerMin, Estimate S1ToS2S, double Quality);

/// <summary>
/// Finds S1 and S2 in one channel of any gain, at 40 to 200 beats a minute. A sound is listed 2 to 4 s after it happened, and
/// never changes.
/// </summary>
public sealed class HeartSoundDetector(double rateHz) : SignalInput(rateHz, MinRateHz, removesPacemakerPulses: false)
{
    public const double MinRateHz = 1000;

    // Without the rhythm around it, a sound cannot be named.
    private const double ShortestRunS = 1.5;
    private const int LeastIntervals = 2;
    private const double SureConfidence = 0.5;

    private readonly List<HeartSound> _sounds = [];
    private readonly List<TimeRange> _unusable = [];
    private readonly SampleBacklog _opening = new();
    private Segmenter? _segmenter;

    /// <summary>In order; the list only grows.</summary>
    public IReadOnlyList<HeartSound> Sounds => _sounds;

    /// <summary>Stretches in which no heart can be followed. They have no sounds, and do not include the gaps.</summary>
    public IReadOnlyList<TimeRange> Unusable => _unusable;

    /// <summary>Every sound that starts before this time is in <see cref="Sounds"/>.</summary>
    internal double DecidedS => _segmenter?.DecidedS ?? OpeningS;

    /// <summary>Each S1, for <see cref="HeartRateVariability"/>.</summary>
    public IEnumerable<Heartbeat> Heartbeats => _sounds.Index()
        .Where(each => each.Item.Kind == HeartSoundKind.S1)
        .Select(s1 => new Heartbeat(s1.Item.BeatS, s1.Item.Confidence >= SureConfidence, FollowsMissedS1(s1.Index)));

    private double OpeningS => (NextIndex - _opening.Count) / RateHz;

    /// <summary>Runs a whole recording through a new detector.</summary>
    public static HeartSoundDetector Of(ReadOnlySpan<float> sound, double rateHz)
    {
        var detector = new HeartSoundDetector(rateHz);
        detector.Push(sound);
        detector.Finish();
        return detector;
    }

    /// <param name="sinceS">Leaves out what came earlier, for a current heart rate.</param>
    public Finding<HeartSoundSummary> Summarize(double sinceS = 0)
    {
        var recent = _sounds[(_sounds.FindLastIndex(sound => sound.CentreS < sinceS) + 1)..];
        var cycles = recent.Zip(recent.Skip(1), recent.Skip(2))
            .Where(cycle => cycle is ({ Kind: HeartSoundKind.S1 }, { FollowsGap: false }, { FollowsGap: false }))
            .Where(cycle => Math.Min(cycle.First.Confidence, cycle.Third.Confidence) >= SureConfidence).ToList();
        if (cycles.Count < LeastIntervals)
        {
            return Fault("sound", neededS: 3)
                ?? new NoAnswer("No heartbeat can be followed: check the microphone's contact and the room's noise.");
        }

        var systolesS = cycles.ConvertAll(cycle => cycle.Second.CentreS - cycle.First.CentreS);
        var lostS = _unusable.Concat(Gaps).Sum(range => Math.Max(0, range.EndS - Math.Max(sinceS, range.StartS)));
        return new HeartSoundSummary(
            recent.Count(sound => sound.Kind == HeartSoundKind.S1),
            60 / cycles.Average(cycle => cycle.Third.CentreS - cycle.First.CentreS),
            new Estimate(systolesS.Median(), Robust.StandardError(systolesS)),
            recent.Average(sound => sound.Confidence) * (1 - (lostS / (DecidedS - Math.Max(0, sinceS)))));
    }

    private protected override void Append(ReadOnlySpan<float> samples)
    {
        var startS = OpeningS;
        _opening.Add(samples);
        if (_segmenter is not null || _opening.Count >= ShortestRunS * RateHz)
        {
            _segmenter ??= new Segmenter(PhaseNetwork.Trained, RateHz, startS, _sounds.Add, MarkUnusable);
            _segmenter.Push(_opening.TakeAll());
        }
    }

    private protected override void EndRun()
    {
        if (_segmenter is null)
        {
            MarkUnusable(OpeningS, NextIndex / RateHz);
            _opening.TakeAll();
        }

        _segmenter?.End();
        _segmenter = null;
    }

    // The first sound of all follows a gap, and within a run S1 and S2 alternate.
    private bool FollowsMissedS1(int index) => _sounds[index].FollowsGap || _sounds[index - 1].FollowsGap;

    private void MarkUnusable(double startS, double endS) => new TimeRange(startS, endS).AppendTo(_unusable);
}
