using BioZ.Acquisition.Live;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Live;

/// <summary>What one viewer has chosen to look at. Only this is sent to them in full.</summary>
internal sealed class LiveSelection
{
    public const int MaxPlotted = 6;
    private const int PlottedAtFirst = 4;

    private readonly List<string> _plotted = [];
    private (LiveTrack Live, string Title)[] _stripsOf = [];
    private (int, int) _stripsFor;
    private IReadOnlyList<Strip> _strips = [];

    /// <summary>Counted from the lowest frequency; null for the middle one.</summary>
    public int? ToneRank { get; set; }

    public int QuantityIndex { get; set; }
    public int WindowS { get; set; } = 10;

    public static string ToneColour(int rank) => $"var(--series-{(rank % 8) + 1})";

    public int RankIn(SiteView site) => Math.Min(ToneRank ?? (site.Tones.Count / 2), site.Tones.Count - 1);

    public List<SiteView> Plotted(IReadOnlyList<SiteView> sites)
    {
        _plotted.RemoveAll(key => !sites.Any(site => site.Key == key));
        if (_plotted.Count == 0)
        {
            _plotted.AddRange(sites.Take(PlottedAtFirst).Select(site => site.Key));
        }

        return [.. sites.Where(site => _plotted.Contains(site.Key))];
    }

    /// <summary>The last one stays; one too many pushes the oldest choice out.</summary>
    public void Toggle(SiteView site)
    {
        if (!_plotted.Contains(site.Key))
        {
            _plotted.Add(site.Key);
            _plotted.RemoveRange(0, Math.Max(0, _plotted.Count - MaxPlotted));
        }
        else if (_plotted.Count > 1)
        {
            _plotted.Remove(site.Key);
        }
    }

    /// <summary>The same list for as long as the choice is the same.</summary>
    public IReadOnlyList<Strip> Strips(IReadOnlyList<SiteView> plotted)
    {
        (LiveTrack, string)[] of = [.. plotted.Select(site => (site.Live, site.Title))];
        if (!of.SequenceEqual(_stripsOf) || _stripsFor != (ToneRank ?? -1, QuantityIndex))
        {
            (_stripsOf, _stripsFor, _strips) = (of, (ToneRank ?? -1, QuantityIndex), [.. plotted.Select(StripOf)]);
        }

        return _strips;
    }

    private Strip StripOf(SiteView site)
    {
        if (site.Track.Kind == TrackKind.Baseband)
        {
            return new Strip(site.Title, "mV", "var(--text)", site.Live, row => 1000 * row[0]);
        }

        var quantity = LiveQuantity.All[Math.Clamp(QuantityIndex, 0, LiveQuantity.All.Count - 1)];
        var rank = Math.Max(0, RankIn(site));
        var tone = site.ToneOrder()[rank];
        return new Strip(
            quantity.IsOfOneTone ? $"{site.Title} · {Quantity.Format(site.Track.Tones[tone].FrequencyHz, "Hz")}" : site.Title,
            quantity.Unit == "" ? quantity.Name : $"{quantity.Name} ({quantity.Unit})",
            quantity.IsOfOneTone ? ToneColour(rank) : "var(--text)", site.Live, quantity.Reader(site.Track, tone));
    }
}
