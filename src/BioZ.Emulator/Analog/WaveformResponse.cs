using System.Numerics;
using System.Numerics.Tensors;

namespace BioZ.Emulator.Analog;

/// <summary>
/// A module's own waveform at its converter, in codes. It is exact for the steady load, and linear in its changes.
/// </summary>
internal sealed class WaveformResponse
{
    private const double Nudge = 1e-3;

    private readonly (float[] Real, float[] Imaginary) _steady, _slope;

    /// <param name="response">Codes per ampere, at a frequency in hertz and with the load scaled by a factor.</param>
    public WaveformResponse(HeldWaveform waveform, int samplesPerFrame, Func<double, double, Complex> response)
    {
        var steady = waveform.Sampled(samplesPerFrame, hertz => response(hertz, 1));
        var nudged = waveform.Sampled(samplesPerFrame, hertz => response(hertz, 1 + Nudge));
        (_steady, _slope) = (Parts(steady), Parts([.. nudged.Zip(steady, (after, before) => (after - before) / Nudge)]));
    }

    public void AddTo(Span<float> samples, Complex gain, double loadScale)
    {
        Add(_steady, gain, samples);
        Add(_slope, gain * (loadScale - 1), samples);
    }

    private static (float[], float[]) Parts(Complex[] values) =>
        ([.. values.Select(value => (float)value.Real)], [.. values.Select(value => (float)value.Imaginary)]);

    private static void Add((float[] Real, float[] Imaginary) signal, Complex gain, Span<float> samples)
    {
        TensorPrimitives.MultiplyAdd(signal.Real, (float)gain.Real, samples, samples);
        TensorPrimitives.MultiplyAdd(signal.Imaginary, (float)-gain.Imaginary, samples, samples);
    }
}
