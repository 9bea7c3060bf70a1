using System.Numerics;

namespace BioZ.Dsp.Filters;

/// <summary>A streaming recursive filter. Its output does not depend on how the input is cut into blocks.</summary>
/// <remarks>Samples must be finite: after a gap, call <see cref="Settle"/> with the first new sample.</remarks>
public sealed class IirFilter
{
    private const int MaxOrder = 16;

    private readonly Biquad[] _sections;
    private readonly double _rateHz;

    private IirFilter(IEnumerable<Biquad> sections, double rateHz) => (_sections, _rateHz) = ([.. sections], rateHz);

    /// <summary>A Butterworth low-pass, 3 dB down at the cutoff.</summary>
    public static IirFilter LowPass(int order, double cutoffHz, double rateHz) =>
        new(Butterworth(order, CyclesPerSample(cutoffHz, rateHz), low: 1, high: 0), rateHz);

    /// <summary>A Butterworth high-pass, 3 dB down at the cutoff.</summary>
    public static IirFilter HighPass(int order, double cutoffHz, double rateHz) =>
        new(Butterworth(order, CyclesPerSample(cutoffHz, rateHz), low: 0, high: 1), rateHz);

    /// <summary>A Butterworth high-pass and low-pass in series, each of the given order.</summary>
    public static IirFilter BandPass(int order, double lowHz, double highHz, double rateHz)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(lowHz, highHz);
        return HighPass(order, lowHz, rateHz).Then(LowPass(order, highHz, rateHz));
    }

    /// <summary>Removes one frequency; the stop band is about <c>frequencyHz / q</c> wide.</summary>
    public static IirFilter Notch(double frequencyHz, double q, double rateHz)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(q);
        return new IirFilter([Biquad.SecondOrder(CyclesPerSample(frequencyHz, rateHz), q, low: 1, high: 1)], rateHz);
    }

    /// <summary>A new filter: this one followed by another of the same sample rate.</summary>
    public IirFilter Then(IirFilter next)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(next._rateHz, _rateHz);
        return new IirFilter([.. _sections, .. next._sections], _rateHz);
    }

    public double Next(double sample)
    {
        foreach (ref var section in _sections.AsSpan())
        {
            sample = section.Next(sample);
        }

        return sample;
    }

    /// <summary>Filters the next block in place.</summary>
    public void Process<T>(Span<T> samples)
        where T : IFloatingPoint<T>
    {
        foreach (ref var sample in samples)
        {
            sample = T.CreateTruncating(Next(double.CreateTruncating(sample)));
        }
    }

    /// <summary>Forgets the past, as if the input had always been at this level, so that an offset causes no transient.</summary>
    public void Settle(double level)
    {
        foreach (ref var section in _sections.AsSpan())
        {
            level = section.Settle(level);
        }
    }

    /// <summary>Filters a whole segment forwards and backwards in place: no delay, the gain squared. The state is lost.</summary>
    public void ZeroPhase<T>(Span<T> segment)
        where T : IFloatingPoint<T>
    {
        for (var pass = 0; pass < 2 && !segment.IsEmpty; pass++)
        {
            Settle(double.CreateTruncating(segment[0]));
            Process(segment);
            segment.Reverse();
        }
    }

    public Complex Response(double frequencyHz) =>
        _sections.Aggregate(Complex.One, (product, section) => product * section.Response(frequencyHz / _rateHz));

    /// <summary>How long the envelope of a signal near this frequency is delayed.</summary>
    public double GroupDelayS(double frequencyHz)
    {
        var stepHz = _rateHz * 1e-7;
        return -(Response(frequencyHz + stepHz) / Response(frequencyHz - stepHz)).Phase / (2 * Math.Tau * stepHz);
    }

    private static double CyclesPerSample(double frequencyHz, double rateHz) =>
        frequencyHz > 0 && frequencyHz < rateHz / 2 && double.IsFinite(rateHz)
            ? frequencyHz / rateHz
            : throw new ArgumentOutOfRangeException(
                nameof(frequencyHz), frequencyHz, $"Must lie between 0 and half of {rateHz} Hz.");

    private static IEnumerable<Biquad> Butterworth(int order, double cyclesPerSample, double low, double high)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, MaxOrder);
        var pairs = Enumerable.Range(0, order / 2).Select(pair =>
            Biquad.SecondOrder(cyclesPerSample, 0.5 / Math.Sin(Math.PI * ((2 * pair) + 1) / (2 * order)), low, high));
        return order % 2 == 0 ? pairs : pairs.Append(Biquad.FirstOrder(cyclesPerSample, low, high));
    }
}
