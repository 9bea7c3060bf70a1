namespace BioZ.Analysis.Designer;

/// <summary>How finely the DFT resolves a carrier that has changed by 0.1 %, once its steady part is subtracted.</summary>
/// <param name="Doublings">Of the gain before the converter. At 0 nothing is subtracted.</param>
/// <param name="Noise">Rms scatter of one frame's phasor, as a share of the carrier.</param>
internal sealed record CompensationTrial(int Doublings, double Noise)
{
    public const int DacBits = 16;
    private const double Depth = 0.001;

    /// <summary>From no compensation up to the last gain that does not clip.</summary>
    public static IReadOnlyList<CompensationTrial> RunAll(Design design)
    {
        const double DacStep = 1.0 / (1 << (DacBits - 1));
        static double Carrier(double turns) => ComputedFrames.Fill * double.CosPi(2 * turns);
        List<CompensationTrial> trials = [];
        for (var doublings = 0; ; doublings++)
        {
            var (gain, frames) = (1 << doublings, new ComputedFrames(design));

            // The DAC keeps perfect time, so the jitter of the whole carrier stays in what is left.
            var scatter = frames.Scatter(
                (due, taken) =>
                    gain * (((1 - Depth) * Carrier(taken)) - (gain > 1 ? Math.Round(Carrier(due) / DacStep) * DacStep : 0)),
                ComputedFrames.Dft(design.Cycles));
            if (frames.HasClipped && doublings > 0)
            {
                return trials;
            }

            trials.Add(new CompensationTrial(doublings, scatter / gain / (ComputedFrames.Fill * design.FullScale)));
        }
    }
}
