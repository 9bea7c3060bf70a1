namespace BioZ.Cardio.HeartSounds.Detection;

/// <summary>
/// Cuts one unbroken run of sound into phases, two seconds at a time, and reports what it has decided for good.
/// </summary>
/// <param name="startS">The time of the run's first sample.</param>
/// <param name="onUnusable">Takes a start and an end; a long stretch comes in adjoining parts.</param>
internal sealed class Segmenter(
    PhaseNetwork network, double rateHz, double startS, Action<HeartSound> onSound, Action<double, double> onUnusable)
{
    private const int BlockFrames = 100, PastFrames = 200, FutureFrames = 100;
    private const int CentreReachFrames = 2, LeastHeardFrames = 4;

    private readonly BandPowers _powers = new(rateHz);
    private readonly BeatAligner _aligner = new();
    private float[][] _bands = [], _probabilities = [];
    private double _lastS1Frame = double.NegativeInfinity;
    private long _samples, _firstFrame, _decided, _phaseStart;
    private Phase? _phase;
    private bool _followsGap = true;

    /// <summary>Everything that starts before this time has been reported.</summary>
    public double DecidedS => TimeAt(_phase is Phase.S1 or Phase.S2 ? _phaseStart : _decided);

    private int HeldFrames => _powers.Bands[0].Count;

    private int Undecided => (int)(_firstFrame + HeldFrames - _decided);

    public void Push(ReadOnlySpan<float> samples)
    {
        _samples += samples.Length;
        _powers.Push(samples);
        DecideFullBlocks();
    }

    public void End()
    {
        _powers.End();
        DecideFullBlocks();
        Decide(Undecided, lookAhead: 0);

        // A sound that had barely begun when the run ended was expected from the rhythm, rather than heard.
        if (_decided - _phaseStart >= LeastHeardFrames)
        {
            Close();
        }
    }

    private void DecideFullBlocks()
    {
        while (Undecided >= BlockFrames + FutureFrames)
        {
            Decide(BlockFrames, FutureFrames);
            var spent = (int)Math.Max(0, _decided - PastFrames - _firstFrame);
            Array.ForEach(_powers.Bands, band => band.Take(spent));
            _firstFrame += spent;
        }
    }

    private void Decide(int frames, int lookAhead)
    {
        var first = (int)(_decided - _firstFrame);
        var powers = Array.ConvertAll(_powers.Bands, band => band.Samples[..(first + frames + lookAhead)].ToArray());
        GatedPauses.Fill(powers);
        _bands = BandPowers.Normalise(powers);
        _probabilities = network.Probabilities(_bands);
        foreach (var phase in PhaseDecoder.Decode(_probabilities, first, _phase).AsSpan(..frames))
        {
            if (phase != _phase)
            {
                Close();
                _phase = phase;
            }

            _decided++;
        }

        if (_phase == Phase.Unusable)
        {
            Close();
        }
    }

    /// <summary>Reports the phase that has lasted up to the frame being decided.</summary>
    private void Close()
    {
        if (_phase == Phase.Unusable && _decided > _phaseStart)
        {
            onUnusable(TimeAt(_phaseStart), TimeAt(_decided));
            _followsGap = true;
        }
        else if (_phase is Phase.S1 or Phase.S2)
        {
            onSound(Describe(_probabilities[(int)_phase]));
            _followsGap = false;
        }

        _phaseStart = _decided;
    }

    /// <summary>The centre is that of the probability, which places it far more finely than one frame.</summary>
    private HeartSound Describe(float[] probability)
    {
        var (from, to) = ((int)Math.Max(0, _phaseStart - _firstFrame), (int)(_decided - _firstFrame));
        var (weight, moment) = (0.0, 0.0);
        for (var k = Math.Max(0, from - CentreReachFrames); k < Math.Min(probability.Length, to + CentreReachFrames); k++)
        {
            (weight, moment) = (weight + probability[k] + 1e-6, moment + (k * (probability[k] + 1e-6)));
        }

        var (beginsS, endsS) = (TimeAt(_phaseStart), TimeAt(_decided));
        var centre = _firstFrame + (moment / weight);
        var centreS = Math.Clamp(startS + (centre * BandPowers.StepS), beginsS, endsS);
        var confidence = probability[from..to].Average();
        var sound = new HeartSound(HeartSoundKind.S2, beginsS, centreS, endsS, centreS, confidence, _followsGap);
        if (_phase == Phase.S2)
        {
            return sound;
        }

        var shift = _aligner.Shift(_bands, centre - _firstFrame, centre - _lastS1Frame);
        _lastS1Frame = centre;
        return sound with { Kind = HeartSoundKind.S1, BeatS = centreS + (shift * BandPowers.StepS) };
    }

    /// <summary>The boundary between this frame and the one before.</summary>
    private double TimeAt(long frame) => startS + Math.Clamp((frame - 0.5) * BandPowers.StepS, 0, _samples / rateHz);
}
