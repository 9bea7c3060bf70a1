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
    // Summed side by side, so that no multiply-add waits for the one before.
    private const int BlockRows = 4;

    private readonly int _halfRows;
    private readonly (Vector<float> Cos, Vector<float> Sin)[] _laneTurns, _lanes;
    private readonly (Vector4 Cos, Vector4 Sin)[] _blockTurns;

    public ToneTable(IReadOnlyList<double> frequenciesHz, int samplesPerFrame)
    {
        var width = Vector<float>.Count;
        var blocks = (samplesPerFrame + (2 * BlockRows * width) - 1) / (2 * BlockRows * width);
        _halfRows = blocks * BlockRows;
        _lanes = new (Vector<float>, Vector<float>)[frequenciesHz.Count];
        _laneTurns = new (Vector<float>, Vector<float>)[frequenciesHz.Count];
        _blockTurns = new (Vector4, Vector4)[blocks * frequenciesHz.Count];
        for (var tone = 0; tone < frequenciesHz.Count; tone++)
        {
            var halfTurnsPerSample = 2 * frequenciesHz[tone] / (samplesPerFrame * 1000.0);
            for (var lane = 0; lane < width; lane++)
            {
                var (sin, cos) = double.SinCosPi(halfTurnsPerSample * (((_halfRows - 0.5) * width) + lane));
                ref var turns = ref _laneTurns[tone];
                turns = (turns.Cos.WithElement(lane, (float)cos), turns.Sin.WithElement(lane, (float)sin));
            }

            for (var row = 0; row < _halfRows; row++)
            {
                var (sin, cos) = double.SinCosPi(halfTurnsPerSample * (row + 0.5) * width);
                ref var turns = ref _blockTurns[(row / BlockRows * frequenciesHz.Count) + tone];
                (turns.Cos[row % BlockRows], turns.Sin[row % BlockRows]) = ((float)cos, (float)sin);
            }
        }
    }

    /// <summary>The frame's length rounded up to whole blocks of rows.</summary>
    public int PaddedLength => 2 * _halfRows * Vector<float>.Count;

    /// <summary>Writes the sum of <c>Re(phasor · e^(jωt))</c> over the tones, with t from the frame's start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Synthesize(ReadOnlySpan<Complex> phasors, Span<float> samples)
    {
        var lanes = _lanes.AsSpan();
        for (var tone = 0; tone < phasors.Length; tone++)
        {
            var (re, im) = ((float)phasors[tone].Real, (float)phasors[tone].Imaginary);
            var (cos, sin) = _laneTurns[tone];
            lanes[tone] = ((re * cos) - (im * sin), (re * sin) + (im * cos));
        }

        var rows = MemoryMarshal.Cast<float, Vector<float>>(samples[..PaddedLength]);
        for (var row = 0; row < _halfRows; row += BlockRows)
        {
            var block = _blockTurns.AsSpan(row / BlockRows * lanes.Length, lanes.Length);
            Vector<float> even0 = default, even1 = default, even2 = default, even3 = default;
            Vector<float> odd0 = default, odd1 = default, odd2 = default, odd3 = default;
            for (var tone = 0; tone < lanes.Length; tone++)
            {
                var (cos, sin) = (lanes[tone].Cos, lanes[tone].Sin);
                ref var turns = ref block[tone];
                even0 = Vector.MultiplyAddEstimate(cos, new Vector<float>(turns.Cos.X), even0);
                even1 = Vector.MultiplyAddEstimate(cos, new Vector<float>(turns.Cos.Y), even1);
                even2 = Vector.MultiplyAddEstimate(cos, new Vector<float>(turns.Cos.Z), even2);
                even3 = Vector.MultiplyAddEstimate(cos, new Vector<float>(turns.Cos.W), even3);
                odd0 = Vector.MultiplyAddEstimate(sin, new Vector<float>(turns.Sin.X), odd0);
                odd1 = Vector.MultiplyAddEstimate(sin, new Vector<float>(turns.Sin.Y), odd1);
                odd2 = Vector.MultiplyAddEstimate(sin, new Vector<float>(turns.Sin.Z), odd2);
                odd3 = Vector.MultiplyAddEstimate(sin, new Vector<float>(turns.Sin.W), odd3);
            }

            var (up, down) = (_halfRows + row, _halfRows - 1 - row);
            (rows[up], rows[down]) = (even0 - odd0, even0 + odd0);
            (rows[up + 1], rows[down - 1]) = (even1 - odd1, even1 + odd1);
            (rows[up + 2], rows[down - 2]) = (even2 - odd2, even2 + odd2);
            (rows[up + 3], rows[down - 3]) = (even3 - odd3, even3 + odd3);
        }
    }
}
