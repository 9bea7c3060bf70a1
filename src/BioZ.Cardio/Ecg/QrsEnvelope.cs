using BioZ.Cardio.Streaming;
using BioZ.Dsp.Filters;

namespace BioZ.Cardio.Ecg;

/// <summary>Turns an ECG of any rate and sign into ticks of 10 ms that say how much QRS-like activity there is.</summary>
internal sealed class QrsEnvelope
{
    public const int TicksPerSecond = 100;

    private const int HeldTicks = 512;
    private const int SmoothingTicks = 12;
    private const int SlowTicks = 200;

    // Boxes of 90 ms and 40 ms in series: one hump for a whole complex.
    private static readonly double[] Smoothing = [1, 2, 3, 4, 4, 4, 4, 4, 4, 3, 2, 1];

    private readonly double _rateHz;
    private readonly IirFilter _qrsBand;
    private readonly IirFilter _wideBand;
    private readonly RecentValues _energy = new(16);
    private readonly (double Power, double Slope, double SlopePower)[] _wide = new (double, double, double)[HeldTicks];
    private (double Energy, double Power, double Slope, double SlopePower, int Count) _tick;
    private double _offset;
    private double _lastWide;
    private long _samples;

    public QrsEnvelope(double rateHz)
    {
        _rateHz = rateHz;
        _wideBand = IirFilter.BandPass(2, 1, 25, rateHz);
        _qrsBand = IirFilter.HighPass(3, 8, rateHz).Then(IirFilter.LowPass(4, 26, rateHz));
        foreach (var mainsHz in new double[] { 50, 60 }.Where(mainsHz => mainsHz < 0.45 * rateHz))
        {
            _qrsBand = _qrsBand.Then(IirFilter.Notch(mainsHz, 3, rateHz));
        }

        DelayS = _qrsBand.GroupDelayS(14) + ((SmoothingTicks - 2) / 2.0 / TicksPerSecond);
    }

    /// <summary>How far the heights lag the ECG.</summary>
    public double DelayS { get; }

    /// <summary>One for each tick since <see cref="Restart"/>, in the ECG's unit.</summary>
    public RecentValues Heights { get; } = new(HeldTicks);

    public void Restart(double firstSample)
    {
        (_offset, _lastWide, _samples, _tick) = (firstSample, 0, 0, default);
        _qrsBand.Settle(0);
        _wideBand.Settle(0);
        _energy.Clear();
        Heights.Clear();
    }

    /// <returns>Whether the sample completed a tick.</returns>
    public bool Add(double sample)
    {
        var (qrs, wide) = (_qrsBand.Next(sample - _offset), _wideBand.Next(sample - _offset));
        var slope = (wide - _lastWide) * _rateHz;
        _lastWide = wide;
        _tick = (_tick.Energy + (qrs * qrs), _tick.Power + (wide * wide), _tick.Slope + Math.Abs(slope),
            _tick.SlopePower + (slope * slope), _tick.Count + 1);
        if (++_samples * TicksPerSecond < (Heights.Count + 1) * _rateHz)
        {
            return false;
        }

        _wide[Heights.Count % HeldTicks] = (_tick.Power / _tick.Count, _tick.Slope / _tick.Count, _tick.SlopePower / _tick.Count);
        _energy.Add(_tick.Energy / _tick.Count);
        _tick = default;
        double sum = 0;
        for (var age = 0; age < Math.Min(SmoothingTicks, _energy.Count); age++)
        {
            sum += Smoothing[age] * _energy[_energy.Count - 1 - age];
        }

        // What is below a float's resolution is rounding, not signal.
        var height = Math.Sqrt(sum / 36);
        Heights.Add(height > 1e-7 * (Math.Abs(sample) + Math.Abs(_offset)) + 1e-30 ? height : 0);
        return true;
    }

    /// <summary>The largest height between two ticks, as far as they exist.</summary>
    public double Largest(long from, long to)
    {
        double largest = 0;
        for (var tick = Math.Max(0, from); tick <= Math.Min(to, Heights.Count - 1); tick++)
        {
            largest = Math.Max(largest, Heights[tick]);
        }

        return largest;
    }

    /// <summary>Quantiles of the height over the two seconds around a tick.</summary>
    public (double Floor, double Background, double Top) Spread(long centre)
    {
        const int Stride = 4;
        var (from, to) = Around(centre);
        Span<double> sorted = stackalloc double[(int)(to - from + Stride - 1) / Stride];
        for (var index = 0; index < sorted.Length; index++)
        {
            sorted[index] = Heights[from + (index * Stride)];
        }

        sorted.Sort();
        return (sorted[sorted.Length / 5], sorted[sorted.Length * 35 / 100], sorted[sorted.Length * 9 / 10]);
    }

    /// <summary>Whether the two seconds around a tick are a slow wave that is always moving, with no sharp complexes.</summary>
    public bool IsSineLike(long centre)
    {
        var (from, to) = Around(centre);
        double power = 0, slope = 0, slopePower = 0;
        for (var tick = from; tick < to; tick++)
        {
            var sums = _wide[tick % HeldTicks];
            (power, slope, slopePower) = (power + sums.Power, slope + sums.Slope, slopePower + sums.SlopePower);
        }

        // Mean over rms of the slope is 0.9 for a sine and about 0.4 for sinus rhythm.
        return slope > 0.7 * Math.Sqrt(slopePower * (to - from)) && Math.Sqrt(slopePower / power) < Math.Tau * 6.5;
    }

    private (long From, long To) Around(long centre)
    {
        var to = Math.Min(Heights.Count, Math.Max(centre + (SlowTicks / 2), SlowTicks));
        return (Math.Max(0, to - SlowTicks), to);
    }
}
