using System.Numerics;
using BioZ.Dsp.Demodulation;

namespace BioZ.Analysis.Designer;

/// <summary>How one pairing of excitation and demodulator does on computed frames.</summary>
/// <param name="Errors">Measured over true, without noise or jitter, for delays of 0 to 90 whole degrees.</param>
/// <param name="Noise">Rms scatter of one frame's phasor, as a share of it.</param>
internal sealed record MethodTrial(
    string Demodulator, string Excitation, int Samples, IReadOnlyList<Complex> Errors, double Noise)
{
    // Off every round angle, so that no edge of an excitation sits exactly on a sample.
    private const double NudgeTurns = 1e-9, NoiseTrialTurns = 0.1234;

    public double WorstMagnitudeError => Errors.Max(ratio => Math.Abs(ratio.Magnitude - 1));

    public double WorstPhaseErrorDeg => Errors.Max(ratio => Math.Abs(double.RadiansToDegrees(ratio.Phase)));

    public static IReadOnlyList<MethodTrial> RunAll(Design design)
    {
        const int Samples = Design.SamplesPerFrame;
        MethodTrial Switching(string reference, ShortenedSquare switches, string excitation, ShortenedSquare? wave)
        {
            var demodulator = new SwitchingDemodulator(Samples, design.Cycles, switches);
            return Run(
                design, $"Switching, {reference}", excitation, wave, Samples, design.Cycles,
                codes => demodulator.Demodulate(codes));
        }

        // Its converter takes four samples a period. Where that would be too fast, it skips whole periods.
        var periods = Math.Min(design.Cycles, Samples / 4);
        var sampler = new QuarterPeriodSampler(4 * periods, periods);
        return
        [
            Run(design, "DFT", "Sine", null, Samples, design.Cycles, ComputedFrames.Dft(design.Cycles)),
            Run(design, "Quarter periods", "Sine", null, 4 * periods, periods, codes => sampler.Demodulate(codes).Phasor),
            Switching("square", ShortenedSquare.Square, "Sine", null),
            Switching("square", ShortenedSquare.Square, "Square", ShortenedSquare.Square),
            Switching("30°", new ShortenedSquare(30), "Shortened 18°", new ShortenedSquare(18)),
            Switching("sum 2, −1, 1", SumOf(2, -1, 1), "Sum 1, 1, 1", SumOf(1, 1, 1)),
        ];
    }

    private static ShortenedSquare SumOf(double at18, double at30, double at42) =>
        ShortenedSquare.Sum((18, at18), (30, at30), (42, at42));

    /// <param name="wave">Null for a sine.</param>
    private static MethodTrial Run(
        Design design, string name, string excitation, ShortenedSquare? wave, int samples, int cycles,
        Func<int[], Complex> demodulate)
    {
        double Signal(double turns) => ComputedFrames.Fill * (wave?.At(turns + 0.25) / wave?.Peak ?? double.CosPi(2 * turns));
        var trueCodes = design.FullScale * ComputedFrames.Fill * (wave?.Harmonic(1) / wave?.Peak ?? 1);
        var clean = new ComputedFrames(design with { NoiseCodes = 0, JitterS = 0 }, samples, cycles);
        Complex[] errors = [.. Enumerable.Range(0, 91).Select(degrees => (degrees / 360.0) + NudgeTurns).Select(delay =>
            demodulate(clean.Next((_, taken) => Signal(taken - delay)))
                / Complex.FromPolarCoordinates(trueCodes, -Math.Tau * delay))];
        var scatter = new ComputedFrames(design, samples, cycles)
            .Scatter((_, taken) => Signal(taken - NoiseTrialTurns), demodulate);
        return new MethodTrial(name, excitation, samples, errors, scatter / trueCodes);
    }
}
