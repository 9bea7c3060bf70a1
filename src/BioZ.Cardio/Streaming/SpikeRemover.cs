using System.Runtime.InteropServices;

namespace BioZ.Cardio.Streaming;

/// <summary>Finds pulses as narrow as a pacemaker's, and bridges them with a straight line. It holds back about 15 ms.</summary>
/// <remarks>
/// A pulse starts with a step far above the signal's usual one, and ends at the old level, between calm flanks.
/// </remarks>
internal sealed class SpikeRemover(double rateHz, Action<ReadOnlySpan<float>> deliver)
{
    /// <summary>Below this, a narrow R wave is no more samples wide than a pulse.</summary>
    public const double MinRateHz = 250;

    private const double MaxWidthS = 0.002;
    private const double FlankS = 0.008;
    private const double MemoryS = 1;
    private const double WarmUpS = 0.05;
    private const double OverUsualStep = 10;
    private const double OverFlankStep = 4;

    // Two more samples, for the spread that an anti-aliasing filter adds.
    private readonly int _width = (int)Math.Ceiling(MaxWidthS * rateHz) + 2;
    private readonly int _flank = (int)Math.Ceiling(FlankS * rateHz);
    private readonly List<float> _held = [];
    private int _next;
    private long _seen;
    private double _usualStep;
    private float _finestStep = float.MaxValue;

    public List<double> SpikesS { get; } = [];

    public void Append(long firstIndex, ReadOnlySpan<float> samples)
    {
        var (heldIndex, first) = (firstIndex - _held.Count, _next);
        _held.AddRange(samples);
        var held = CollectionsMarshal.AsSpan(_held);
        for (; _next + _width + _flank < held.Length; _next++)
        {
            if (_next > _flank)
            {
                var step = Math.Abs(held[_next] - held[_next - 1]);
                if (step > OverUsualStep * _usualStep && _seen > WarmUpS * rateHz && TryBridge(held[(_next - 1 - _flank)..]))
                {
                    SpikesS.Add((heldIndex + _next) / rateHz);
                    continue;
                }

                _usualStep += (step - _usualStep) / Math.Min(++_seen, MemoryS * rateHz);
                _finestStep = step > 0 && step < _finestStep ? step : _finestStep;
            }
        }

        deliver(held[first.._next]);
        var spent = Math.Max(0, _next - _flank - 1);
        _held.RemoveRange(0, spent);
        _next -= spent;
    }

    public void Flush()
    {
        deliver(CollectionsMarshal.AsSpan(_held)[_next..]);
        _held.Clear();
        _next = 0;
    }

    private static float LargestStep(ReadOnlySpan<float> samples)
    {
        var largest = 0f;
        for (var index = 1; index < samples.Length; index++)
        {
            largest = Math.Max(largest, Math.Abs(samples[index] - samples[index - 1]));
        }

        return largest;
    }

    private bool TryBridge(Span<float> around)
    {
        var core = around.Slice(_flank, _width + 2);
        var calm = Math.Max(LargestStep(around[..(_flank + 1)]), LargestStep(around.Slice(_flank + _width + 1, _flank + 1)));
        var (step, drift) = (LargestStep(core), core[^1] - core[0]);

        // The finest step keeps one flickering bit from counting as a pulse.
        if (step < OverFlankStep * Math.Max(calm, _finestStep) || Math.Abs(drift) > step / 2)
        {
            return false;
        }

        for (var index = 1; index < core.Length - 1; index++)
        {
            core[index] = core[0] + (drift * index / (core.Length - 1));
        }

        return true;
    }
}
