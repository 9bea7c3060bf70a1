using System.Numerics.Tensors;
using MathNet.Numerics;

namespace BioZ.Dsp.Resampling;

/// <summary>
/// Changes a stream's sample rate by any ratio, with a Kaiser-windowed sinc. It is flat to 90 % of the lower Nyquist frequency
/// and 90 dB down beyond that frequency. Output <c>k</c> lies exactly at <c>k / outputRateHz</c>, so nothing is delayed; the
/// first and last values are held beyond the ends.
/// </summary>
public sealed class Resampler
{
    internal const int MaxRatio = 2000;

    private const double Cutoff = 0.95;
    private const double KaiserBeta = 9.3;
    private const int ReachInSlowSamples = 64;
    private const int PhasesPerSlowSample = 512;

    private readonly SampleBacklog _input = new(), _output = new();
    private readonly double _inputRateHz, _outputRateHz;
    private readonly int _reach, _phases;
    private readonly float[] _kernels = [];
    private long _received, _sent, _dropped;

    public Resampler(double inputRateHz, double outputRateHz)
    {
        if (!(inputRateHz > 0 && outputRateHz / inputRateHz is >= 1.0 / MaxRatio and <= MaxRatio))
        {
            throw new ArgumentOutOfRangeException(nameof(outputRateHz), $"Rates must be within {MaxRatio} times each other.");
        }

        (_inputRateHz, _outputRateHz) = (inputRateHz, outputRateHz);
        if (inputRateHz == outputRateHz)
        {
            return;
        }

        var narrowing = Math.Min(1, outputRateHz / inputRateHz);
        _reach = (int)Math.Ceiling(ReachInSlowSamples / narrowing);

        // The usual rates only ever meet a few phases, each of which gets its own kernel. Others fall between two kernels.
        var densePhases = (int)Math.Ceiling(PhasesPerSlowSample * narrowing);
        var exactPhases = Enumerable.Range(1, densePhases).FirstOrDefault(phases => phases * inputRateHz % outputRateHz == 0);
        _phases = exactPhases > 0 ? exactPhases : densePhases;
        _kernels = new float[(_phases + 1) * 2 * _reach];
        for (var phase = 0; phase <= _phases; phase++)
        {
            var kernel = Kernel(phase);
            for (var tap = 0; tap < kernel.Length; tap++)
            {
                var distance = tap - (_reach - 1) - ((double)phase / _phases);
                var window = SpecialFunctions.BesselI0(KaiserBeta * Math.Sqrt(1 - Math.Pow(distance / _reach, 2)));
                kernel[tap] = (float)(Trig.Sinc(Cutoff * narrowing * distance) * window);
            }

            TensorPrimitives.Divide(kernel, TensorPrimitives.Sum(kernel), kernel);
        }
    }

    /// <summary>Takes a block of any size and gives the output that it completes, valid until the next call.</summary>
    public ReadOnlySpan<float> Push(ReadOnlySpan<float> samples)
    {
        if (_reach == 0 || samples.IsEmpty)
        {
            return samples;
        }

        if (_received == 0)
        {
            _input.Extend(_reach - 1).Fill(samples[0]);
        }

        _input.Add(samples);
        _received += samples.Length;
        return Produce(_received - _reach);
    }

    /// <summary>Gives the rest of the output, up to the time at which the input ended, and starts afresh.</summary>
    public ReadOnlySpan<float> Flush()
    {
        if (_received == 0)
        {
            return [];
        }

        var last = _input.Samples[^1];
        _input.Extend(_reach + 1).Fill(last);
        var rest = Produce(_received);
        _input.TakeAll();
        _received = _sent = _dropped = 0;
        return rest;
    }

    private Span<float> Kernel(int phase) => _kernels.AsSpan(phase * 2 * _reach, 2 * _reach);

    private Span<float> Produce(long endPosition)
    {
        // Each position comes from the output's number, so no error builds up over a day. It is counted in phases.
        var step = _phases * _inputRateHz / _outputRateHz;
        var output = _output.Extend((int)Math.Max(0, (long)Math.Ceiling(endPosition * _phases / step) - _sent));
        var input = _input.Samples;
        foreach (ref var value in output)
        {
            var position = _sent++ * step;
            var (first, phase) = Math.DivRem((long)position, _phases);
            var window = input.Slice((int)(first - _dropped), 2 * _reach);
            value = TensorPrimitives.Dot(window, Kernel((int)phase));
            if ((float)(position - (long)position) is > 0 and var between)
            {
                value = float.Lerp(value, TensorPrimitives.Dot(window, Kernel((int)phase + 1)), between);
            }
        }

        _dropped += _input.Take((int)(((long)(_sent * step) / _phases) - _dropped)).Length;
        return _output.TakeAll();
    }
}
