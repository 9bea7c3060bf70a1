using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace BioZ.Impedance.Excitation;

/// <summary>One frame of current as values each held for an equal time, with the exact spectrum of that staircase.</summary>
/// <remarks>
/// For M values with the DFT X, the line at n kHz is <c>X[n mod M] (1 - exp(-2 pi j n / M)) / (2 pi j n)</c>. The numerator
/// repeats in n, so M numbers hold all the lines, however high.
/// </remarks>
public sealed class Waveform
{
    public const int MaxValues = 65_536;

    /// <summary>Lines up to here are added to other sources' one by one. The limit is flat from far below it.</summary>
    internal const int ListedLines = 2000;

    // Rounding a table without direct current to float32 leaves up to 6e-8 of its rms.
    private const double MaxMeanOverRms = 1e-6;

    // What the FFT's rounding leaves where a line is absent.
    private const double AbsentOverRms = 1e-12;

    private readonly Complex[] _numerators;
    private readonly double[] _numeratorSizes;

    /// <exception cref="InvalidRequestException">The table is too short, too long, silent or not finite.</exception>
    /// <exception cref="SafetyRefusalException">It holds direct current.</exception>
    public Waveform(ReadOnlySpan<float> amperes)
    {
        if (amperes.Length is < 2 or > MaxValues)
        {
            throw new InvalidRequestException($"A waveform has 2 to {MaxValues} values, not {amperes.Length}.");
        }

        var values = amperes.ToArray();
        (Amperes, PeakA) = (values, values.Max(Math.Abs));
        RmsA = Math.Sqrt(values.Average(value => (double)value * value));
        if (!(RmsA is > 0 and < 1e3))
        {
            throw new InvalidRequestException("A waveform's values must be finite amperes, and not all zero.");
        }

        var meanA = values.Average(value => (double)value);
        if (Math.Abs(meanA) > MaxMeanOverRms * RmsA)
        {
            throw new SafetyRefusalException(
                $"Direct current is never allowed, and this waveform holds {Quantity.Format(meanA, "A")}. Subtract its mean.");
        }

        _numerators = Numerators(values);
        _numeratorSizes = Array.ConvertAll(_numerators, Complex.Abs);
        LimitTones = ListLimitTones();
        ShareOfLimit = PatientCurrentLimit.ShareOf(LimitTones);
    }

    /// <summary>What it was built from; null for a table from elsewhere.</summary>
    public WaveformSpec? Spec { get; internal init; }

    /// <summary>The table, as <c>SOURce:WAVeform</c> takes it.</summary>
    public ReadOnlyMemory<float> Amperes { get; }

    public double RmsA { get; }
    public double PeakA { get; }
    public double CrestFactor => PeakA / RmsA;

    /// <summary>Of the patient current limit, from the whole spectrum, with no other source.</summary>
    public double ShareOfLimit { get; }

    /// <summary>
    /// Stands for the waveform in <see cref="PatientCurrentLimit"/>: every line to 2 MHz, and one tone with the rms of all
    /// those above. These are for the limit alone; <see cref="UsableLines"/> gives the tones to demodulate.
    /// </summary>
    public IReadOnlyList<Tone> LimitTones { get; }

    /// <summary>Total harmonic distortion: the rms of all other lines over that of the strongest.</summary>
    internal double Thd
    {
        get
        {
            var strongestA = Enumerable.Range(1, Amperes.Length).Max(CurrentAt);
            return Math.Sqrt(Math.Max(0, Math.Pow(RmsA / strongestA, 2) - 1));
        }
    }

    /// <summary>The line at a whole number of kilohertz, however high. Its current is zero where there is none.</summary>
    public Tone LineAt(double frequencyHz)
    {
        new Tone(frequencyHz, RmsA).RequireWellFormed();
        var line = (int)(frequencyHz / 1000);
        return new Tone(frequencyHz, CurrentAt(line), double.RadiansToDegrees(_numerators[line % _numerators.Length].Phase));
    }

    /// <summary>Amperes rms at so many kilohertz.</summary>
    internal double CurrentAt(int line) => _numeratorSizes[line % _numeratorSizes.Length] / line;

    private Complex[] Numerators(float[] values)
    {
        var spectrum = Array.ConvertAll(values, value => new Complex(value, 0));
        Fourier.Forward(spectrum, FourierOptions.Matlab);
        for (var bin = 0; bin < spectrum.Length; bin++)
        {
            var halfStep = Math.PI * bin / spectrum.Length;
            spectrum[bin] = spectrum[bin].Magnitude < AbsentOverRms * RmsA * spectrum.Length
                ? Complex.Zero
                : spectrum[bin] * Complex.FromPolarCoordinates(Math.Sqrt(2) * Math.Sin(halfStep) / Math.PI, -halfStep);
        }

        return spectrum;
    }

    // By Parseval's theorem the lines that are not listed hold exactly the power that the listed ones lack.
    private List<Tone> ListLimitTones()
    {
        var tones = Enumerable.Range(1, ListedLines).Where(line => CurrentAt(line) > 0).Select(line => LineAt(1000.0 * line))
            .ToList();
        var tailA2 = (RmsA * RmsA) - tones.Sum(tone => tone.CurrentA * tone.CurrentA);
        tones.Add(new Tone(PatientCurrentLimit.TailHz, Math.Sqrt(Math.Max(tailA2, 0) + (1e-14 * RmsA * RmsA))));
        return tones;
    }
}
