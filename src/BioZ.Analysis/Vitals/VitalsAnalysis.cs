using BioZ.Acquisition.Vitals;
using BioZ.Cardio.PulseWaves;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Vitals;

/// <summary>Runs every analysis that a set-up allows, on rows from a run or from a session. For one thread at a time.</summary>
internal sealed class VitalsAnalysis
{
    private static readonly VitalRole[] Pulses =
        [VitalRole.Pulse, VitalRole.Near, VitalRole.Far, VitalRole.Arm, VitalRole.LeftAnkle, VitalRole.RightAnkle];

    private readonly Wiring _wiring;
    private readonly Lane[] _lanes;
    private readonly Contribution[] _contributions;
    private readonly FrameQuality[] _flags;

    /// <param name="originS">A whole second, on which signals of different rates all have a sample.</param>
    /// <param name="isLive">Sums up the latest stretch instead of everything.</param>
    public VitalsAnalysis(VitalSignals signals, VitalsSetup setup, long originS, bool isLive)
    {
        (OriginS, _wiring) = (originS, new Wiring(signals, setup, originS, isLive));
        _lanes = [.. _wiring.Lanes.Values.Distinct()];
        _flags = new FrameQuality[LiveWindows.PulseS];

        // The ECG comes first: the others wait for its beats.
        _contributions =
        [
            ChestAnalyses.Heart(_wiring),
            ChestAnalyses.Breathing(_wiring),
            ChestAnalyses.Icg(_wiring),
            PulseAnalyses.Transit(_wiring),
            .. Enum.GetValues<DelayMethod>().Select(method => PulseAnalyses.TwoSites(_wiring, method)),
            PulseAnalyses.BrachialAnkle(_wiring),
            SoundAnalyses.Sounds(_wiring),
            .. Pulses.Select(_wiring.Trace),
        ];
    }

    public long OriginS { get; }

    /// <summary>How far it has got, in the run or session.</summary>
    public double ReachedS => OriginS + _wiring.NowS;

    /// <summary>Takes new distances without starting again, if that is possible.</summary>
    public bool TryChange(VitalsSetup setup)
    {
        var isAlike = setup.Signals.ToHashSet().SetEquals(_wiring.Setup.Signals)
            && (setup.IcgInput, setup.PulseSearchDelayS) == (_wiring.Setup.IcgInput, _wiring.Setup.PulseSearchDelayS)
            && setup.DistanceM(VitalDistance.Electrodes) == _wiring.Setup.DistanceM(VitalDistance.Electrodes);
        _wiring.Setup = isAlike ? setup : _wiring.Setup;
        return isAlike;
    }

    /// <summary>Analyses the next second, or what lies before the end. Only the last step may be shorter.</summary>
    /// <param name="blocksOf">Gives the blocks that overlap a lane's step.</param>
    public void Step(Func<Lane, IEnumerable<Block>> blocksOf, double endS = double.PositiveInfinity)
    {
        var fromS = (long)_wiring.NowS;
        _wiring.NowS = Math.Min(fromS + 1, endS - OriginS);
        ref var flags = ref _flags[fromS % _flags.Length];
        flags = _wiring.IsLive ? FrameQuality.None : flags;
        foreach (var lane in _lanes)
        {
            lane.Begin(ReachedS);
            foreach (var block in blocksOf(lane))
            {
                lane.Take(block);
            }

            flags |= lane.Flags | (lane.Samples.Contains(float.NaN) ? FrameQuality.Missing : 0);
        }

        foreach (var group in _wiring.Groups)
        {
            group.Step(fromS, _wiring.NowS);
        }
    }

    /// <summary>Announces the end, so that the last seconds are analysed too.</summary>
    public void Finish()
    {
        foreach (var group in _wiring.Groups)
        {
            group.Finish();
        }
    }

    public VitalsResult Summarize() => _contributions.Aggregate(
        new VitalsResult(
            _wiring.Setup, _wiring.Lanes.ToDictionary(part => part.Key, part => part.Value.Signal), _wiring.IsLive, OriginS,
            _wiring.NowS, Math.Max(0, _wiring.NowS - _wiring.ShownS), _flags.Aggregate((all, each) => all | each)),
        (result, contribute) => contribute(result));
}
