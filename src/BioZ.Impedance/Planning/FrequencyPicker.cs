using BioZ.Impedance.Excitation;

namespace BioZ.Impedance.Planning;

/// <summary>Hands out frequencies, one at a time, that every input on one body can tell apart.</summary>
internal sealed class FrequencyPicker(IEnumerable<ToneBand> inputs)
{
    // A harmonic is a small error, not worth moving a tone further than this.
    private const double MaxDetour = 0.25;
    private const double MinDetourHz = 2000;

    private readonly Bins[] _inputs = [.. inputs.DistinctBy(band => band.SamplesPerFrame).Select(band => new Bins(band))];

    /// <summary>The frequency, with a sentence if it is not the one wanted or could not be kept clear of a harmonic.</summary>
    public (double FrequencyHz, string? Note) Take(ToneBand band, double wantedHz)
    {
        var freeHz = band.Nearest(wantedHz, hertz => Collision(hertz) is null)
            ?? throw new InvalidRequestException("There are not enough free frequencies for these sites. Use fewer sites.");
        var cleanHz = band.Nearest(wantedHz, hertz => Collision(hertz) is null && Harmonic(hertz) is null);
        var chosenHz = Math.Abs((cleanHz ?? double.NaN) - freeHz) <= Math.Max(MinDetourHz, MaxDetour * freeHz)
            ? cleanHz!.Value
            : freeHz;

        var why = band.Objection(wantedHz, []) ?? (Collision(wantedHz) ?? Harmonic(wantedHz))?.ToString();
        var moved = chosenHz == wantedHz ? null : $"{Hertz(wantedHz)} moved to {Hertz(chosenHz)}: it {why}.";
        var kept = Harmonic(chosenHz) is { } harmonic ? $"{Hertz(chosenHz)} {harmonic}, but no clearer frequency is near." : null;
        Array.ForEach(_inputs, input => input.Add(chosenHz));
        return (chosenHz, moved is null || kept is null ? moved ?? kept : $"{moved} {kept}");
    }

    private static string Hertz(double frequencyHz) => Quantity.Format(frequencyHz, "Hz", 7);

    private Clash? Collision(double hertz) =>
        _inputs.Select(input => input.Collision(hertz)).FirstOrDefault(clash => clash is not null);

    private Clash? Harmonic(double hertz) =>
        _inputs.Select(input => input.Harmonic(hertz)).FirstOrDefault(clash => clash is not null);

    /// <summary>Completes "It ...". Most are never shown, so the frequency is formatted late.</summary>
    private sealed record Clash(string Words, double? OtherHz = null)
    {
        public override string ToString() => OtherHz is { } hertz ? $"{Words} {Hertz(hertz)}" : Words;
    }

    private sealed class Bins(ToneBand band)
    {
        private static readonly (int Order, string Name)[] Orders = [(2, "2nd"), (3, "3rd")];

        private readonly Dictionary<int, double> _tonesHz = [];
        private readonly Dictionary<int, Clash> _harmonics = [];

        public void Add(double hertz)
        {
            _tonesHz.Add(band.BinOf(hertz), hertz);
            foreach (var (order, name) in Orders)
            {
                _harmonics.TryAdd(band.BinOf(order * hertz), new Clash($"lies on the {name} harmonic of", hertz));
            }
        }

        public Clash? Collision(double hertz) => band.BinOf(hertz) switch
        {
            var bin when bin == 0 || 2 * bin == band.SamplesPerFrame => new("lands on bin 0 or the Nyquist bin of another site"),
            var bin when _tonesHz.TryGetValue(bin, out var otherHz) =>
                otherHz == hertz ? new("is already in use") : new("shares a DFT bin with", otherHz),
            _ => null,
        };

        public Clash? Harmonic(double hertz)
        {
            foreach (var (order, name) in Orders)
            {
                var bin = band.BinOf(order * hertz);
                if (bin == band.BinOf(hertz))
                {
                    return new($"shares a DFT bin with its own {name} harmonic");
                }

                if (_tonesHz.TryGetValue(bin, out var otherHz))
                {
                    return new($"puts its {name} harmonic on", otherHz);
                }
            }

            return _harmonics.GetValueOrDefault(band.BinOf(hertz));
        }
    }
}
