namespace BioZ.Impedance.Excitation;

/// <summary>Which lines of a waveform an input can measure.</summary>
public static class UsableLines
{
    /// <summary>More lines than this are thinned out from the top, evenly in log frequency.</summary>
    public const int Max = 256;

    /// <summary>A line needs this part of the strongest line's current.</summary>
    public const double MinStrength = 0.1;

    /// <summary>All else that folds into a line's bin, added at the worst phases, may be this part of it.</summary>
    public const double MaxAliasing = 0.0025;

    // Aliases are summed up to 256 MHz. They fall with the square of frequency.
    private const int HighestLine = 256_000;

    /// <summary>Ascending, with their true currents and phases. A chirp's keep to its span.</summary>
    /// <param name="others">What the other sources on the same body send: tones, and waveforms' limit tones.</param>
    /// <exception cref="InvalidRequestException">No line can be measured.</exception>
    public static IReadOnlyList<Tone> Of(Waveform waveform, ToneBand band, IEnumerable<Tone>? others = null)
    {
        List<Tone> foreign = [.. (others ?? []).Where(tone => tone.FrequencyHz != PatientCurrentLimit.TailHz)];
        var lines = Find(waveform, band, foreign);
        return lines.Count > 0
            ? [.. Thinned(lines).Select(line => waveform.LineAt(1000.0 * line))]
            : throw new InvalidRequestException(
                $"No line of the {waveform.Spec?.ToString() ?? "waveform"} can be measured at "
                + $"{Quantity.Format(band.SamplesPerFrame * 1000.0, "S/s")}: each is outside the band, weak, or shares its DFT "
                + $"bin with other current. {Cure(waveform, band, foreign)}.");
    }

    /// <summary>Whether the waveform puts too much into the bin where an input measures another source's tone.</summary>
    public static bool Spoils(Waveform waveform, ToneBand band, Tone tone) =>
        InBin(waveform, band, band.BinOf(tone.FrequencyHz)) > MaxAliasing * tone.CurrentA;

    private static List<int> Find(Waveform waveform, ToneBand band, List<Tone> others)
    {
        var (lowHz, highHz) = waveform.Spec is { FrequencyHz: { } startHz, EndHz: { } endHz } ? (startHz, endHz) : (1000, 1e9);
        var lowest = (int)Math.Ceiling(Math.Max(lowHz, band.MinHz) / 1000);
        var highest = (int)Math.Min(Math.Min(highHz, band.MaxHz) / 1000, HighestLine);
        var leastA = MinStrength * Enumerable.Range(1, waveform.Amperes.Length).Max(waveform.CurrentAt);
        var foreign = others.ToLookup(tone => band.BinOf(tone.FrequencyHz), tone => tone.CurrentA * Gain(band, tone.FrequencyHz));

        var inBins = new Dictionary<int, double>();
        bool IsClean(int line)
        {
            var bin = band.BinOf(1000.0 * line);
            if (!inBins.TryGetValue(bin, out var totalA))
            {
                inBins[bin] = totalA = InBin(waveform, band, bin) + foreign[bin].Sum();
            }

            return totalA <= (1 + MaxAliasing) * waveform.CurrentAt(line);
        }

        return [.. Enumerable.Range(lowest, Math.Max(0, highest - lowest + 1))
            .Where(line => waveform.CurrentAt(line) >= leastA && band.Objection(1000.0 * line, []) is null && IsClean(line))];
    }

    private static double InBin(Waveform waveform, ToneBand band, int bin)
    {
        double Heard(int line) => line == 0 ? 0 : waveform.CurrentAt(line) * Gain(band, 1000.0 * line);

        var totalA = Heard(bin);
        for (var centre = band.SamplesPerFrame; centre < HighestLine; centre += band.SamplesPerFrame)
        {
            totalA += Heard(centre - bin) + Heard(centre + bin);
        }

        return totalA;
    }

    // A description says nothing of the front end, so assume the least of it: flat over its band, first-order above.
    private static double Gain(ToneBand band, double frequencyHz) => Math.Min(1, band.MaxHz / frequencyHz);

    private static List<int> Thinned(List<int> lines)
    {
        var kept = lines;
        for (var ratio = 1.0002; kept.Count > Max; ratio += 0.0002)
        {
            kept = [lines[0]];
            foreach (var line in lines.Skip(1))
            {
                if (line >= kept[^1] * ratio || line == lines[^1])
                {
                    kept.Add(line);
                }
            }
        }

        return kept;
    }

    private static string Cure(Waveform waveform, ToneBand band, List<Tone> others)
    {
        if (others.Count > 0 && Find(waveform, band, []).Count > 0)
        {
            return "Move the other sites' frequencies away from it";
        }

        if (waveform.Spec is { EdgeS: 0 })
        {
            return "Give the edges some time, such as 1 µs";
        }

        if (waveform.Spec is not { FrequencyHz: { } fundamentalHz, EndHz: null } spec)
        {
            return "Use a sine chirp within the band that crosses no multiple of "
                + Quantity.Format(band.SamplesPerFrame * 500.0, "Hz");
        }

        var stepsPerPeriod = waveform.Amperes.Length / (fundamentalHz / 1000);
        var freeHz = ((int[])[1, -1, 2, -2, 3, -3]).Select(step => fundamentalHz + (1000 * step))
            .Where(hertz => hertz >= 1000 && hertz / 1000 * stepsPerPeriod <= Waveform.MaxValues)
            .FirstOrDefault(hertz => Find((spec with { FrequencyHz = hertz }).Build(), band, others).Count > 0);
        return freeHz > 0 ? $"Try {Quantity.Format(freeHz, "Hz", 7)}" : "Use another frequency, or a shape with fewer harmonics";
    }
}
