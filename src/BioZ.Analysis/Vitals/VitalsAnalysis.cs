using System.Collections.Immutable;
using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Measures;
using BioZ.Analysis.Vitals.Cards;
using BioZ.Cardio.PulseWaves;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Vitals;

/// <summary>Runs every analysis that a set-up allows, on rows from a run or from a session. For one thread at a time.</summary>
internal sealed class VitalsAnalysis : MeasureState
{
    private static readonly VitalRole[] Pulses =
        [VitalRole.Pulse, VitalRole.Near, VitalRole.Far, VitalRole.Arm, VitalRole.LeftAnkle, VitalRole.RightAnkle];

    private readonly VitalsPipeline _pipeline;
    private readonly SignalBuffer[] _buffers;
    private readonly Contribution[] _contributions;
    private readonly FrameQuality[] _flags;

    // For each signal; live, for each of the last seconds, and otherwise in all.
    private readonly (long Rows, long Usable)[][] _counts;
    private VitalsResult? _found;

    /// <param name="originS">A whole second, on which signals of different rates all have a sample.</param>
    /// <param name="isLive">Sums up the latest stretch instead of everything.</param>
    public VitalsAnalysis(VitalSignals signals, VitalsSetup setup, long originS, bool isLive)
    {
        (OriginS, _pipeline) = (originS, new VitalsPipeline(signals, setup, originS, isLive));
        _buffers = [.. _pipeline.Buffers.Values.Distinct()];
        _flags = new FrameQuality[isLive ? LiveWindows.PulseS : 1];
        _counts = Array.ConvertAll(_buffers, _ => new (long, long)[_flags.Length]);

        // The ECG comes first: the others wait for its beats.
        _contributions =
        [
            ChestAnalyses.Heart(_pipeline),
            ChestAnalyses.Breathing(_pipeline),
            ChestAnalyses.Icg(_pipeline),
            PulseAnalyses.Transit(_pipeline),
            .. Enum.GetValues<DelayMethod>().Select(method => PulseAnalyses.TwoSites(_pipeline, method)),
            PulseAnalyses.BrachialAnkle(_pipeline),
            SoundAnalyses.Sounds(_pipeline),
            .. Pulses.Select(_pipeline.Trace),
        ];
    }

    public long OriginS { get; }

    internal override object? Findings => _found;

    public override bool Reads(Track track) => Array.Exists(_buffers, buffer => buffer.Signal.IsIn(track));

    public override void Add(Stretch stretch, IEnumerable<Block> blocks)
    {
        var fromS = (long)_pipeline.NowS;
        _pipeline.NowS = stretch.ToS - OriginS;
        foreach (var buffer in _buffers)
        {
            buffer.Begin(stretch.ToS);
        }

        foreach (var block in blocks)
        {
            Array.Find(_buffers, buffer => buffer.Signal.IsIn(block.Track))?.Take(block);
        }

        Tally((int)(fromS % _flags.Length));
        foreach (var group in _pipeline.Groups)
        {
            group.Step(fromS, _pipeline.NowS);
        }
    }

    public override void Finish()
    {
        foreach (var group in _pipeline.Groups)
        {
            group.Finish();
        }
    }

    public override IReadOnlyList<MeasureResult> Summarize()
    {
        var signals = _pipeline.Buffers.ToDictionary(part => part.Key, part => part.Value.Signal);
        var start = new VitalsResult(
            _pipeline.Setup, signals, _pipeline.IsLive, OriginS, _pipeline.NowS, Math.Max(0, _pipeline.NowS - _pipeline.ShownS),
            _flags.Aggregate((all, each) => all | each))
        {
            UsableShares = _pipeline.Buffers.ToImmutableDictionary(part => part.Key, part => UsableShareOf(part.Value)),
        };
        return VitalCards.Of(_found = _contributions.Aggregate(start, (result, contribute) => contribute(result)));
    }

    /// <summary>Only distances along an artery can change without starting again.</summary>
    internal override bool TryChange(object settings)
    {
        var (setup, present) = ((VitalsSetup)settings, _pipeline.Setup);
        var isAlike = setup.Signals.ToHashSet().SetEquals(present.Signals)
            && (setup.IcgInput, setup.PulseSearchDelayS) == (present.IcgInput, present.PulseSearchDelayS)
            && setup.DistanceM(VitalDistance.Electrodes) == present.DistanceM(VitalDistance.Electrodes);
        _pipeline.Setup = isAlike ? setup : present;
        return isAlike;
    }

    private void Tally(int slot)
    {
        _flags[slot] = _pipeline.IsLive ? FrameQuality.None : _flags[slot];
        foreach (var (buffer, counts) in _buffers.Zip(_counts))
        {
            var (rows, missing) = (buffer.Samples.Length, buffer.Samples.Count(float.NaN));
            var before = _pipeline.IsLive ? default : counts[slot];
            counts[slot] = (before.Rows + rows, before.Usable + rows - missing);
            _flags[slot] |= buffer.Flags | (missing > 0 ? FrameQuality.Missing : 0);
        }
    }

    private double UsableShareOf(SignalBuffer buffer)
    {
        var counts = _counts[Array.IndexOf(_buffers, buffer)];
        return counts.Sum(count => count.Usable) / Math.Max(1.0, counts.Sum(count => count.Rows));
    }
}
