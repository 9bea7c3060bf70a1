namespace BioZ.Impedance.Excitation;

/// <summary>Gives each site on one body frequencies of its own, since every input also picks up the others' tones.</summary>
public static class SiteFrequencies
{
    /// <summary>The first site keeps the tones. Each further one gets their currents at the nearest free frequencies.</summary>
    public static IReadOnlyList<Tone[]> Spread(IReadOnlyList<Tone> tones, IReadOnlyList<ToneBand> sites)
    {
        var taken = sites.Distinct().ToDictionary(band => band, _ => new HashSet<int>());
        bool IsFree(double frequencyHz) => taken.All(input => !input.Value.Contains(input.Key.BinOf(frequencyHz)));
        void Take(double frequencyHz)
        {
            foreach (var (band, bins) in taken)
            {
                bins.Add(band.BinOf(frequencyHz));
            }
        }

        List<Tone[]> spread = [[.. tones]];
        Array.ForEach(spread[0], tone => Take(tone.FrequencyHz));
        foreach (var site in sites.Skip(1))
        {
            spread.Add([.. tones.Select(tone =>
            {
                var freeHz = site.Nearest(tone.FrequencyHz, IsFree) ?? throw new InvalidRequestException(
                    "There are not enough free frequencies for these sites. Use fewer tones or modules.");
                Take(freeHz);
                return tone with { FrequencyHz = freeHz };
            })]);
        }

        return spread;
    }
}
