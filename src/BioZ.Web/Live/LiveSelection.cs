using BioZ.Acquisition.Live;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Live;

/// <summary>What one viewer has chosen to look at. Only this is sent to them in full.</summary>
public sealed class LiveSelection
{
    internal const int MaxPlotted = 6;
    private const int PlottedAtFirst = 4;

    private readonly List<string> _plotted = [];
    private (LiveTrack Live, string Title)[] _stripsOf = [];
    private int _stripsVersion = -1;
    private IReadOnlyList<Strip> _strips = [];

    /// <summary>Rises with each choice.</summary>
    internal int Version { get; private set; }

    /// <summary>Counted from the lowest frequency; null for the middle one.</summary>
    internal int? ToneRank
    {
        get;
        set => (field, Version) = (value, Version + 1);
    }

    internal int QuantityIndex
    {
        get;
        set => (field, Version) = (Math.Clamp(value, 0, LiveQuantity.All.Count - 1), Version + 1);
    }

    internal int WindowS { get; set => field = Math.Clamp(value, 1, 15); } = 10;

    internal static string ToneColour(int rank) => $"var(--series-{(rank % 8) + 1})";

    internal int RankIn(SiteView site) => Math.Max(0, Math.Min(ToneRank ?? (site.Text.Listed / 2), site.Text.Listed - 1));

    internal bool IsPlotted(SiteView site) => _plotted.Contains(site.Key);

    internal List<SiteView> Plotted(List<SiteView> sites)
    {
        var plotted = sites.FindAll(IsPlotted);
        if (plotted.Count != _plotted.Count || plotted.Count == 0)
        {
            plotted = plotted.Count > 0 ? plotted : [.. sites.Take(PlottedAtFirst)];
            _plotted.Clear();
            _plotted.AddRange(plotted.Select(site => site.Key));
        }

        return plotted;
    }

    /// <summary>The last one stays; one too many pushes the oldest choice out.</summary>
    internal void Toggle(string key)
    {
        Version++;
        if (!_plotted.Contains(key))
        {
            _plotted.Add(key);
            _plotted.RemoveRange(0, Math.Max(0, _plotted.Count - MaxPlotted));
        }
        else if (_plotted.Count > 1)
        {
            _plotted.Remove(key);
        }
    }

    /// <summary>The same list for as long as the choice is the same.</summary>
    internal IReadOnlyList<Strip> Strips(IReadOnlyList<SiteView> plotted)
    {
        (LiveTrack, string)[] of = [.. plotted.Select(site => (site.Live, site.Title))];
        if (!of.SequenceEqual(_stripsOf) || _stripsVersion != Version)
        {
            (_stripsOf, _stripsVersion, _strips) = (of, Version, [.. plotted.Select(StripOf)]);
        }

        return _strips;
    }

    private Strip StripOf(SiteView site)
    {
        if (site.Track.Kind == TrackKind.Baseband)
        {
            var (unit, scale) = site.Track.Unit == "V" ? ("mV", 1000) : (site.Track.Unit, 1);
            return new Strip(site.Title, site.Title, unit, "var(--text)", site.Live, (_, values) => scale * values[0]);
        }

        var (quantity, rank) = (LiveQuantity.All[QuantityIndex], RankIn(site));
        var tone = site.Track.Tones.ToList().IndexOf(site.Text.ToneOf(rank).Tone);
        return new Strip(
            site.Title, quantity.IsOfOneTone ? $"{site.Title} · {site.Text.Of(rank).Frequency}" : site.Title,
            quantity.Unit == "" ? quantity.Name : $"{quantity.Name} ({quantity.Unit})",
            quantity.IsOfOneTone ? ToneColour(rank) : "var(--text)", site.Live, quantity.Reader(site.Live, tone));
    }
}
