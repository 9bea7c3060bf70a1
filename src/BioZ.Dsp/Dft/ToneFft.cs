using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BioZ.Dsp.Dft;

/// <summary>What <see cref="ToneDft"/> gives, by way of an FFT, whose cost hardly grows with the tones. For one thread.</summary>
/// <remarks>
/// The frame is read as rows of two vectors, taken as real and imaginary parts, and all columns are transformed at once. Each
/// tone is then a weighted sum across two of the resulting rows.
/// </remarks>
internal sealed class ToneFft
{
    private readonly Row[] _rows;
    private readonly Row[] _spare;
    private readonly (int Radix, Term[] Terms)[] _stages;
    private readonly Tap[] _taps;

    public ToneFft(int samplesPerFrame, ReadOnlySpan<int> cyclesPerFrame)
    {
        var rowCount = samplesPerFrame / RowLength;
        ArgumentOutOfRangeException.ThrowIfNotEqual(rowCount * RowLength, samplesPerFrame);
        (_rows, _spare) = (new Row[rowCount], new Row[rowCount]);
        var radices = PrimeFactors(rowCount);
        _stages = [.. radices.Select((radix, stage) =>
            (radix, Terms(rowCount, radix, stride: radices.Take(stage).Aggregate(1, (product, each) => product * each))))];
        _taps = [.. cyclesPerFrame.ToArray().Select(cycles => TapOf(cycles % samplesPerFrame, samplesPerFrame))];
    }

    private static int RowLength => 2 * Vector<float>.Count;

    /// <summary>Complex multiplications of rows in the FFT. Null if the frame is not a whole number of rows.</summary>
    public static int? Work(int samplesPerFrame) =>
        samplesPerFrame % RowLength == 0 ? samplesPerFrame / RowLength * PrimeFactors(samplesPerFrame / RowLength).Sum() : null;

    /// <inheritdoc cref="ToneDft.Transform"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transform(ReadOnlySpan<int> codes, Span<float> phasors)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(codes.Length, _rows.Length * RowLength);
        var (rows, next) = (_rows, _spare);
        TensorPrimitives.ConvertTruncating(codes, MemoryMarshal.Cast<Row, float>(rows.AsSpan()));
        foreach (var (radix, terms) in _stages)
        {
            Combine(rows, terms, radix, next);
            (rows, next) = (next, rows);
        }

        for (var tone = 0; tone < _taps.Length; tone++)
        {
            ref readonly var tap = ref _taps[tone];
            ref readonly var row = ref rows[tap.Row];
            ref readonly var mirror = ref rows[tap.Mirror];
            phasors[2 * tone] = Vector.Sum((row.Re * tap.OfRow.Re) - (row.Im * tap.OfRow.Im)
                + ((mirror.Re * tap.OfMirror.Re) + (mirror.Im * tap.OfMirror.Im)));
            phasors[(2 * tone) + 1] = Vector.Sum((row.Re * tap.OfRow.Im) + (row.Im * tap.OfRow.Re)
                + ((mirror.Re * tap.OfMirror.Im) - (mirror.Im * tap.OfMirror.Re)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(Row[] rows, Term[] terms, int radix, Row[] sums)
    {
        for (var at = 0; at < sums.Length; at++)
        {
            Vector<float> reCos = default, imSin = default, reSin = default, imCos = default;
            foreach (ref readonly var term in terms.AsSpan(at * radix, radix))
            {
                ref readonly var row = ref rows[term.Row];
                Vector<float> cos = new(term.Cos), sin = new(term.Sin);
                reCos = Vector.MultiplyAddEstimate(row.Re, cos, reCos);
                imSin = Vector.MultiplyAddEstimate(row.Im, sin, imSin);
                reSin = Vector.MultiplyAddEstimate(row.Re, sin, reSin);
                imCos = Vector.MultiplyAddEstimate(row.Im, cos, imCos);
            }

            sums[at] = new Row(reCos - imSin, reSin + imCos);
        }
    }

    private static List<int> PrimeFactors(int number)
    {
        List<int> factors = [];
        for (var factor = 2; number > 1; factor++)
        {
            for (; number % factor == 0; number /= factor)
            {
                factors.Add(factor);
            }
        }

        return factors;
    }

    /// <summary>One pass of Stockham's self-sorting FFT, as the terms of each output row in turn.</summary>
    private static Term[] Terms(int rowCount, int radix, int stride)
    {
        var length = rowCount / stride;
        return [.. Enumerable.Range(0, rowCount * radix).Select(index =>
        {
            var (output, branch) = Math.DivRem(index, radix);
            var (group, harmonic) = Math.DivRem(output / stride, radix);
            var input = group + (branch * length / radix);
            var (sin, cos) = double.SinCosPi(-2.0 * input * harmonic / length);
            return new Term((output % stride) + (stride * input), (float)cos, (float)sin);
        })];
    }

    // Real columns give half the sum of a row and its mirror's conjugate; imaginary ones, their difference over 2j.
    private static Tap TapOf(int bin, int samplesPerFrame)
    {
        var (lanes, rowCount) = (Vector<float>.Count, samplesPerFrame / RowLength);
        var scale = (2 * bin % samplesPerFrame == 0 ? 0.5 : 1.0) / samplesPerFrame;
        Complex Turn(int column) => Complex.FromPolarCoordinates(scale, -Math.Tau * bin * column / samplesPerFrame);
        Row Weights(Complex ofImaginary)
        {
            var weights = Enumerable.Range(0, lanes).Select(lane => Turn(lane) + (ofImaginary * Turn(lanes + lane))).ToList();
            return new Row(
                new([.. weights.Select(each => (float)each.Real)]),
                new([.. weights.Select(each => (float)each.Imaginary)]));
        }

        return new Tap(
            bin % rowCount, (samplesPerFrame - bin) % rowCount, Weights(-Complex.ImaginaryOne), Weights(Complex.ImaginaryOne));
    }

    private readonly record struct Row(Vector<float> Re, Vector<float> Im);

    private readonly record struct Term(int Row, float Cos, float Sin);

    private readonly record struct Tap(int Row, int Mirror, Row OfRow, Row OfMirror);
}
