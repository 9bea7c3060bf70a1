using BioZ.Acquisition.Runs;
using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments.Modules.Planning;

/// <summary>Settles what each site measures, given that every input on one body picks up all the others' currents.</summary>
/// <remarks>Tones are kept or refused, sweeps step around them, and waveforms keep the lines that are left.</remarks>
internal static class Neighbours
{
    public static List<SitePlan> Settle(RunRequest request, List<SitePlan> sites)
    {
        List<SitePlan> Each(Func<SitePlan, List<SitePlan>, SitePlan> settle) => sites.ConvertAll(site => settle(
            site, request.SeparateSamples ? [] : sites.FindAll(other => FlowsBeside(site, other))));

        sites = Each((site, others) => site.Sweep is null ? site : site with
        {
            Tones = site.Sweep.Steps(site.Module.Band(site.Channel), hertz => IsClear(site, site.Sweep.ToneAt(hertz), others)),
        });
        sites = Each((site, others) => site.Table is null ? site : site with
        {
            Tones = UsableLines.Of(site.Table, site.Module.Band(site.Channel), others.SelectMany(other => other.Flowing)),
        });
        return Each((site, others) => Checked(site, others, request.Transfer));
    }

    // Sweeps and scans on one body take turns.
    private static bool FlowsBeside(SitePlan site, SitePlan other) =>
        !ReferenceEquals(site, other) && !(site.IsStepped && other.IsStepped);

    private static bool IsClear(SitePlan site, Tone tone, List<SitePlan> others)
    {
        var band = site.Module.Band(site.Channel);
        return others.TrueForAll(other => other.Table is { } table
            ? !UsableLines.Spoils(table, band, tone)
            : !other.Tones.Any(theirs =>
                ShareBin(band, tone, theirs) || ShareBin(other.Module.Band(other.Channel), tone, theirs)));
    }

    private static bool ShareBin(ToneBand band, Tone one, Tone other) =>
        band.BinOf(one.FrequencyHz) == band.BinOf(other.FrequencyHz);

    private static SitePlan Checked(SitePlan site, List<SitePlan> others, bool hearsOthers)
    {
        if (site.Tones.Count > 0 && site.Module.SourceOf(site.Channel) is null)
        {
            throw new InvalidRequestException($"Channel {site.Channel} of {site.Module.Id} has no source. It can only listen.");
        }

        if (site.Sweep is not null || site.Table is not null)
        {
            return site;
        }

        List<TrackTone> theirs = [.. others.Where(other => other.Table is null).SelectMany(other => other.TrackTones())];
        site = site with { Heard = hearsOthers ? theirs : [] };
        if (site.Tones.Count + site.Heard.Count is 0 or > Tone.MaxPerChannel)
        {
            throw new InvalidRequestException(
                $"{site.Module.Id} must demodulate 1 to {Tone.MaxPerChannel} tones, its neighbours' included.");
        }

        site.Module.Band(site.Channel).RequireUsable(
            site.FrequenciesHz(), hearsOthers ? [] : theirs.ConvertAll(tone => tone.FrequencyHz));
        foreach (var other in others.Where(other => other.Table is not null))
        {
            RequireUnspoiled(site, other, others);
        }

        return site;
    }

    private static void RequireUnspoiled(SitePlan site, SitePlan playing, List<SitePlan> others)
    {
        var band = site.Module.Band(site.Channel);
        foreach (var tone in site.Tones.Where(tone => UsableLines.Spoils(playing.Table!, band, tone)))
        {
            var clearHz = band.Nearest(
                tone.FrequencyHz, hertz => IsClear(site, tone with { FrequencyHz = hertz }, [site, .. others]));
            var cure = clearHz is { } hertz ? $"Try {Quantity.Format(hertz, "Hz", 7)}" : "Measure them one after the other";
            throw new InvalidRequestException(
                $"The {playing.Waveform} of {playing.Module.Id} would spoil {tone} of {site.Module.Id}. {cure}.");
        }
    }
}
