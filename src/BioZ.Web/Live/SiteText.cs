using BioZ.Acquisition.Live;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Live;

/// <summary>One tone's values in words.</summary>
internal sealed record ToneText(
    string Frequency, string Current, string Ohms, string Degrees, string Noise, Confidence Confidence);

/// <summary>A <see cref="SiteView"/> in words, formatted once for all viewers and only where one of them shows it.</summary>
internal sealed class SiteText(SiteView site)
{
    /// <summary>As many as there are colours. A denser spectrum is shown in full only in its plots.</summary>
    public const int MaxListed = 8;

    private readonly ToneText?[] _tones = new ToneText?[MaxListed];

    /// <summary>How many tones tables and menus offer. A tone's rank among these gives its colour.</summary>
    public int Listed => Math.Min(site.Track.Tones.Count, MaxListed);

    /// <summary>Empty for an instrument that reports no range.</summary>
    public string Conditions => field ??= site.Live.Conditions is { RangeV: > 0 } now
        ? $"±{Quantity.Format(now.RangeV, "V")} · {now.TemperatureC:0.0} °C"
        : "";

    public string[] Flags => field ??= site.Dropout is null ? [.. site.Quality.Words()] : ["dropped out"];

    public string Cole => field ??= site.Cole is { } fit
        ? $"Cole: R0 {LiveText.Ohms(fit.R0Ohms)}, R∞ {LiveText.Ohms(fit.RinfOhms)}, α {fit.Alpha:0.000}, "
            + $"fc {Quantity.Format(fit.CharacteristicFrequencyHz, "Hz", 3)}, residual {100 * fit.RelativeRms:0.00} %"
        : "These tones do not determine a Cole arc.";

    /// <summary>The same tones as the phasor plot picks.</summary>
    public ToneSummary ToneOf(int rank) =>
        site.Tones[(int)Math.Floor((rank * (site.Tones.Count - 1.0) / Math.Max(1, Listed - 1)) + 0.5)];

    public ToneText Of(int rank) => _tones[rank] ??= Format(ToneOf(rank));

    private static ToneText Format(ToneSummary tone) => new(
        Quantity.Format(tone.Tone.FrequencyHz, "Hz"),
        tone.Tone.CurrentA is { } currentA ? Quantity.Format(currentA, "A", 3) : "–",
        LiveText.Ohms(tone.MagnitudeOhms), LiveText.Degrees(tone.MeanOhms),
        double.IsFinite(tone.NoiseOhms) ? Quantity.Format(tone.NoiseOhms, "Ω", 2) : "–", tone.Confidence);
}
