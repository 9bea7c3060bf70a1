namespace BioZ.Impedance.Excitation;

/// <summary>What one input can measure: its band, and the DFT bins that its sample rate folds tones into.</summary>
public sealed record ToneBand(int SamplesPerFrame, double MinHz, double MaxHz)
{
    public int BinOf(double frequencyHz)
    {
        var bin = (int)((long)Math.Round(frequencyHz / 1000) % SamplesPerFrame);
        return Math.Min(bin, SamplesPerFrame - bin);
    }

    /// <summary>Why the frequency cannot be measured beside the others, or null if it can.</summary>
    public string? Objection(double frequencyHz, IEnumerable<double> othersHz)
    {
        if (frequencyHz < MinHz || frequencyHz > MaxHz)
        {
            return $"is outside the module's band of {Hertz(MinHz)} to {Hertz(MaxHz)}";
        }

        var bin = BinOf(frequencyHz);
        if (bin == 0 || 2 * bin == SamplesPerFrame)
        {
            var rate = Quantity.Format(SamplesPerFrame * 1000.0, "S/s");
            return $"lands on {(bin == 0 ? "bin 0" : "the Nyquist bin")} at {rate}, where phase is lost";
        }

        foreach (var otherHz in othersHz)
        {
            if (BinOf(otherHz) == bin)
            {
                return otherHz == frequencyHz ? "is already in use" : $"shares a DFT bin with {Hertz(otherHz)}";
            }
        }

        return null;
    }

    /// <summary>The closest frequency that <paramref name="accepts"/> takes, upwards first, where the limit is looser.</summary>
    public double? Nearest(double frequencyHz, Func<double, bool> accepts)
    {
        var centreHz = Math.Round(Math.Clamp(frequencyHz, MinHz, Math.Max(MinHz, MaxHz)) / 1000) * 1000;
        for (var step = 0; step <= 2 * SamplesPerFrame + 1; step++)
        {
            var candidateHz = centreHz + (1000 * (step % 2 == 1 ? (step + 1) / 2 : -step / 2));
            if (candidateHz >= 1000 && Objection(candidateHz, []) is null && accepts(candidateHz))
            {
                return candidateHz;
            }
        }

        return null;
    }

    public double? NearestFree(double frequencyHz, IEnumerable<double> takenHz)
    {
        var takenBins = takenHz.Select(BinOf).ToHashSet();
        return Nearest(frequencyHz, candidateHz => !takenBins.Contains(BinOf(candidateHz)));
    }

    /// <exception cref="InvalidRequestException">A tone cannot be measured; the message suggests one that can.</exception>
    public void RequireUsable(IReadOnlyList<double> frequenciesHz, IReadOnlyList<double> othersHz)
    {
        for (var index = 0; index < frequenciesHz.Count; index++)
        {
            if (Objection(frequenciesHz[index], frequenciesHz.Take(index).Concat(othersHz)) is { } objection)
            {
                var freeHz = NearestFree(frequenciesHz[index], frequenciesHz.Concat(othersHz));
                var cure = freeHz is null ? "Use fewer tones" : $"Try {Hertz(freeHz.Value)}";
                throw new InvalidRequestException($"{Hertz(frequenciesHz[index])} {objection}. {cure}.");
            }
        }
    }

    private static string Hertz(double frequencyHz) => Quantity.Format(frequencyHz, "Hz", 7);
}
