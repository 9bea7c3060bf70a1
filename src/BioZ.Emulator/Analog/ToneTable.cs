using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BioZ.Emulator.Analog;

/// <summary>Sums tones of fixed frequencies into one frame of samples.</summary>
/// <remarks>
/// The frame is seen as rows one vector wide. A tone's angle is that of its lane plus that of its row, so one cosine and one
/// sine per row and tone suffice, and two rows that mirror each other about the centre share both products.
/// </remarks>
internal sealed class ToneTable
{
    private readonly int _halfRows;
    private readonly Vector<float>[] _laneTurns;
    private readonly Vector<float>[] _lanes;
    private readonly float[] _rowTurns;

    public ToneTable(IReadOnlyList<double> frequenciesHz, int samplesPerFrame)
    {
        var width = Vector<float>.Count;
        _halfRows = (samplesPerFrame + (2 * width) - 1) / (2 * width);
        _lanes = new Vector<float>[2 * frequenciesHz.Count];
        _laneTurns = new Vector<float>[_lanes.Length];
        _rowTurns = new float[_halfRows * _lanes.Length];
        var laneTurns = MemoryMarshal.Cast<Vector<float>, float>(_laneTurns.AsSpan());
        for (var tone = 0; tone < frequenciesHz.Count; tone++)
        {
            var halfTurnsPerSample = 2 * frequenciesHz[tone] / (samplesPerFrame * 1000.0);
            for (var lane = 0; lane < width; lane++)
            {
                var (sin, cos) = double.SinCosPi(halfTurnsPerSample * (((_halfRows - 0.5) * width) + lane));
                (laneTurns[(2 * tone * width) + lane], laneTurns[(((2 * tone) + 1) * width) + lane]) = ((float)cos, (float)sin);
            }

            for (var row = 0; row < _halfRows; row++)
            {
                var (sin, cos) = double.SinCosPi(halfTurnsPerSample * (row + 0.5) * width);
                var at = (row * _lanes.Length) + (2 * tone);
                (_rowTurns[at], _rowTurns[at + 1]) = ((float)cos, (float)sin);
            }
        }
    }

    /// <summary>The frame's length rounded up to whole pairs of rows.</summary>
    public int PaddedLength => 2 * _halfRows * Vector<float>.Count;

    /// <summary>Writes the sum of <c>Re(phasor · e^(jωt))</c> over the tones, with t from the frame's start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Synthesize(ReadOnlySpan<Complex> phasors, Span<float> samples)
    {
        var lanes = _lanes.AsSpan();
        for (var tone = 0; tone < phasors.Length; tone++)
        {
            var (re, im) = ((float)phasors[tone].Real, (float)phasors[tone].Imaginary);
            var (cos, sin) = (_laneTurns[2 * tone], _laneTurns[(2 * tone) + 1]);
            (lanes[2 * tone], lanes[(2 * tone) + 1]) = ((re * cos) - (im * sin), (re * sin) + (im * cos));
        }

        var rows = MemoryMarshal.Cast<float, Vector<float>>(samples[..PaddedLength]);
        for (var row = 0; row < _halfRows; row++)
        {
            var turns = _rowTurns.AsSpan(row * lanes.Length, lanes.Length);
            Vector<float> even = default, odd = default;
            for (var at = 1; at < lanes.Length; at += 2)
            {
                even = Vector.MultiplyAddEstimate(lanes[at - 1], new Vector<float>(turns[at - 1]), even);
                odd = Vector.MultiplyAddEstimate(lanes[at], new Vector<float>(turns[at]), odd);
            }

            rows[_halfRows + row] = even - odd;
            rows[_halfRows - 1 - row] = even + odd;
        }
    }
}
