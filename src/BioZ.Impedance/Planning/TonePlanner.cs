using BioZ.Impedance.Excitation;

namespace BioZ.Impedance.Planning;

/// <summary>What one input and its source can do.</summary>
/// <param name="RangesV">Peak volts, ascending.</param>
public sealed record SiteAbilities(ToneBand Band, int MaxTones, IReadOnlyList<double> RangesV);

/// <summary>What the planner proposes for one site.</summary>
/// <param name="RangeV">The range that holds the largest impedance expected.</param>
/// <param name="Notes">Where it differs from the recipe, and why.</param>
public sealed record SiteProposal(IReadOnlyList<Tone> Tones, double RangeV, IReadOnlyList<string> Notes);

/// <summary>Chooses frequencies, currents, phases and ranges for a purpose.</summary>
public static class TonePlanner
{
    private const double MaxFill = 0.9;
    private const double FlatLimitHz = 100e3;

    /// <exception cref="InvalidRequestException">The sites are too few, or cannot all have frequencies of their own.</exception>
    public static IReadOnlyList<SiteProposal> Propose(Recipe recipe, IReadOnlyList<SiteAbilities> sites)
    {
        if (sites.Count < recipe.MinSites)
        {
            throw new InvalidRequestException($"This purpose needs {recipe.MinSites} or more sites. Choose more.");
        }

        if (sites.Any(site => site.MaxTones < 1) || recipe is not { ToneCount: >= 1, ShareOfLimit: > 0 and <= 1 })
        {
            throw new InvalidRequestException("Each site needs a tone of its own, within the limit. Choose fewer inputs.");
        }

        var notes = sites.Select(_ => new List<string>()).ToList();
        var frequenciesHz = Pick(recipe, sites, notes);

        // Each tone takes a like part of the limit. Where the limit is flat, current still rises, for the front end falls off.
        var shapes = frequenciesHz.ConvertAll(site => site.Order().Select(hertz => new Tone(
            hertz, PatientCurrentLimit.AmperesRmsAt(hertz) * Math.Pow(Math.Max(1, hertz / FlatLimitHz), 0.25))).ToList());
        var scale = recipe.ShareOfLimit / PatientCurrentLimit.ShareOf(shapes.SelectMany(site => site));
        return [.. sites.Select((site, index) =>
            Fit(recipe, site, CrestOptimiser.Optimise(Scaled(shapes[index], scale), 1.0 / sites.Count), notes[index]))];
    }

    private static List<List<double>> Pick(Recipe recipe, IReadOnlyList<SiteAbilities> sites, List<List<string>> notes)
    {
        var body = new FrequencyPicker(sites.Select(site => site.Band));
        var pickers = sites.Select(site => recipe.SeparateSamples ? new FrequencyPicker([site.Band]) : body).ToList();
        var picked = sites.Select(_ => new List<double>()).ToList();

        // Lowest first over all sites, since the low frequencies are the scarce ones.
        var wishes = sites.SelectMany((site, index) => Wanted(recipe, site, notes[index]).Select(hertz => (hertz, index)));
        foreach (var (wantedHz, index) in wishes.OrderBy(wish => wish.hertz))
        {
            var (frequencyHz, note) = pickers[index].Take(sites[index].Band, wantedHz);
            picked[index].Add(frequencyHz);
            notes[index].AddRange(note is null ? [] : [note]);
        }

        return picked;
    }

    private static IEnumerable<double> Wanted(Recipe recipe, SiteAbilities site, List<string> notes)
    {
        var count = Math.Min(recipe.ToneCount, site.MaxTones);
        if (count < recipe.ToneCount)
        {
            notes.Add($"{count} of the usual {recipe.ToneCount} tones: the module generates no more for this input.");
        }

        double InBand(double hertz) => Math.Max(Math.Min(hertz, site.Band.MaxHz), Math.Max(site.Band.MinHz, 1000));
        var (lowHz, highHz) = (InBand(recipe.LowHz), InBand(recipe.HighHz));
        if (lowHz != recipe.LowHz || highHz != recipe.HighHz)
        {
            notes.Add($"The tones keep to the module's band of {Quantity.Format(site.Band.MinHz, "Hz")} "
                + $"to {Quantity.Format(site.Band.MaxHz, "Hz")}.");
        }

        return Enumerable.Range(0, count)
            .Select(step => lowHz * Math.Pow(highHz / lowHz, count == 1 ? 0.5 : step / (count - 1.0)))
            .Select(hertz => Math.Max(1000, 1000 * Math.Round(Quantity.RoundedDown(1.0001 * hertz, 2) / 1000)));
    }

    private static SiteProposal Fit(Recipe recipe, SiteAbilities site, IReadOnlyList<Tone> tones, List<string> notes)
    {
        var peakV = recipe.MaxOhms * Multisine.CrestFactor(tones) * Math.Sqrt(tones.Sum(tone => tone.CurrentA * tone.CurrentA));
        var room = MaxFill * site.RangesV[^1] / peakV;
        if (room < 1)
        {
            notes.Add(
                $"Less current than the limit allows, so that {Quantity.Format(recipe.MaxOhms, "Ω")} fits the largest range.");
            return new SiteProposal(Scaled(tones, room), site.RangesV[^1], notes);
        }

        return new SiteProposal(tones, site.RangesV.FirstOrDefault(rangeV => peakV <= MaxFill * rangeV, site.RangesV[^1]), notes);
    }

    private static List<Tone> Scaled(IEnumerable<Tone> tones, double factor) =>
        [.. tones.Select(tone => tone with { CurrentA = Quantity.RoundedDown(factor * tone.CurrentA, 3) })];
}
