using System.Numerics;
using BioZ.Dsp.Demodulation;
using MathNet.Numerics;

namespace BioZ.Impedance.Excitation;

/// <summary>One frame of each kind of waveform, at any scale. Periodic ones start at a rising crossing, as a sine does.</summary>
internal static class WaveformShapes
{
    // The staircase's first images then lie around 19 MHz, which 2 MS/s folds onto 1 MHz, far from most lines.
    private const int FineValues = 19_000;

    // A chirp that passes 500 kHz meets those images, and needs them weaker.
    private const int WideChirpValues = 63_000;
    private const int MinOrder = 3;
    private const int MaxLevels = 64;
    private const double MaxChirpHz = 2e6;
    private const double MaxEdgeS = 10e-6;

    // Feedback masks of primitive polynomials, by order.
    private static readonly int[] Feedback = [0x6, 0xC, 0x14, 0x30, 0x60, 0xB8, 0x110, 0x240, 0x500, 0xE08];

    /// <param name="spec">Completed.</param>
    public static double[] Of(WaveformSpec spec) => spec.Kind switch
    {
        WaveformKind.SineChirp => Chirp(spec),
        WaveformKind.SquareChirp => Rounded(Array.ConvertAll(Chirp(spec), value => (double)Math.Sign(value)), spec.EdgeS!.Value),
        WaveformKind.MaximumLength => Sequence(spec.Order!.Value, spec.EdgeS!.Value),
        WaveformKind.Square => Shortened(spec, (0, 1)),
        WaveformKind.ShortenedSquare => Shortened(spec, (spec.ShortenedDeg!.Value, 1)),
        WaveformKind.ShortenedSum => Shortened(spec, (18, spec.Weights!.At18), (30, spec.Weights.At30), (42, spec.Weights.At42)),
        _ => spec.Levels is >= 1 and <= MaxLevels
            ? Periodic(spec, 4 * spec.Levels.Value, turns => double.SinPi(2 * turns))
            : throw new InvalidRequestException($"A stepped sine has 1 to {MaxLevels} levels."),
    };

    private static double[] Chirp(WaveformSpec spec)
    {
        var (start, end) = (Cycles(spec.FrequencyHz), Cycles(spec.EndHz));
        if (end <= start || spec.EndHz > MaxChirpHz)
        {
            throw new InvalidRequestException(
                $"A chirp must end above its start, and at {Quantity.Format(MaxChirpHz, "Hz")} or below.");
        }

        // Both ends fade over two of the shortest periods, or the restart would spread current far above the span.
        var (fade, count) = (Math.Min(2.0 / end, 0.02), end > 500 ? WideChirpValues : FineValues);
        Complex[] turning = [.. Enumerable.Range(0, count).Select(step => (step + 0.5) / count).Select(time =>
            Complex.FromPolarCoordinates(
                Math.Pow(double.SinPi(Math.Min(1, Math.Min(time, 1 - time) / fade) / 2), 2),
                Math.PI * time * ((2 * start) + ((end - start) * time))))];

        // The phase that leaves no net charge also leaves little current below the span, where the limit is tightest.
        var turn = Complex.FromPolarCoordinates(1, -turning.Aggregate(Complex.Add).Phase);
        return Array.ConvertAll(turning, value => -(value * turn).Imaginary);
    }

    private static double[] Sequence(int order, double edgeS)
    {
        if (order < MinOrder || order >= MinOrder + Feedback.Length)
        {
            throw new InvalidRequestException($"A sequence's order is from {MinOrder} to {MinOrder + Feedback.Length - 1}.");
        }

        var (length, register) = ((1 << order) - 1, 1);
        var valuesPerStep = edgeS == 0 ? 1 : FineValues / length;
        var values = new double[length * valuesPerStep];
        for (var step = 0; step < length; step++)
        {
            var bit = register & 1;
            values.AsSpan(step * valuesPerStep, valuesPerStep).Fill((2 * bit) - 1);
            register = (register >> 1) ^ (bit * Feedback[order - MinOrder]);
        }

        return Rounded(values, edgeS);
    }

    // A raised-cosine average never overshoots. One microsecond wide, it has zeros at every multiple of 2 MHz.
    private static double[] Rounded(double[] values, double edgeS)
    {
        if (edgeS is not (>= 0 and <= MaxEdgeS))
        {
            throw new InvalidRequestException($"An edge takes from 0 to {Quantity.Format(MaxEdgeS, "s")}.");
        }

        var width = Math.Max(1, edgeS * 1000 * values.Length);
        var rounded = new double[values.Length];
        for (var offset = -(int)(width / 2); offset <= width / 2; offset++)
        {
            var weight = Math.Pow(double.CosPi(offset / width), 2);
            for (var step = 0; step < values.Length; step++)
            {
                rounded[step] += weight * values[(step + offset + values.Length) % values.Length];
            }
        }

        return rounded;
    }

    private static double[] Shortened(WaveformSpec spec, params (double Degrees, double Weight)[] waves)
    {
        if (!waves.All(wave => wave.Degrees is >= 0 and < 90 && wave.Degrees % 0.5 == 0))
        {
            throw new InvalidRequestException("A square wave is shortened by 0 to 89.5 degrees, in steps of 0.5.");
        }

        if (!waves.All(wave => Math.Abs(wave.Weight) <= 1000) || !waves.Any(wave => Math.Abs(wave.Weight) >= 0.001))
        {
            throw new InvalidRequestException("The weights lie within ±1000, and one at least is 0.001 or more in size.");
        }

        // The longest step that has a boundary on every edge.
        var halfDegrees = Euclid.GreatestCommonDivisor([360, .. waves.Select(wave => (long)(2 * wave.Degrees))]);
        var sum = ShortenedSquare.Sum(waves);
        return Periodic(spec, (int)(720 / halfDegrees), sum.At);
    }

    private static double[] Periodic(WaveformSpec spec, int stepsPerPeriod, Func<double, double> valueAtTurns)
    {
        var (cycles, maxCycles) = (Cycles(spec.FrequencyHz), Waveform.MaxValues / stepsPerPeriod);
        if (cycles > maxCycles)
        {
            throw new InvalidRequestException(
                $"This shape needs {stepsPerPeriod} steps a period, and a frame holds {Waveform.MaxValues}. "
                + $"Use {Quantity.Format(1000.0 * maxCycles, "Hz", 7)} or less, or a simpler shape.");
        }

        // The second half is the first one negated, to the last bit, so no even harmonic comes of rounding.
        var half = Enumerable.Range(0, stepsPerPeriod / 2).Select(step => valueAtTurns((step + 0.5) / stepsPerPeriod));
        double[] period = [.. half, .. half.Select(value => -value)];
        return [.. Enumerable.Repeat(period, cycles).SelectMany(values => values)];
    }

    private static int Cycles(double? frequencyHz)
    {
        var tone = new Tone(frequencyHz!.Value, CurrentA: 1);
        tone.RequireWellFormed();
        return tone.CyclesPerFrame();
    }
}
