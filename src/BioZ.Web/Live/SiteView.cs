using System.Numerics;
using BioZ.Acquisition.Live;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;
using BioZ.Web.Plots;

namespace BioZ.Web.Live;

/// <summary>One track of a run at one moment, with what people call its module.</summary>
/// <param name="Tones">Empty for a baseband signal.</param>
/// <param name="Dropout">Why its module is out of the run, or null.</param>
public sealed record SiteView(
    LiveTrack Live, string Title, string Site, IReadOnlyList<ToneSummary> Tones, FrameQuality Quality, string? Dropout)
{
    private const int AveragedFrames = 50;

    // Beyond this the newest values are no longer shown as the present ones.
    private const int StaleFrames = 600;

    public Track Track => Live.Track;

    /// <summary>The same for an input's tracks before and after a change of tones.</summary>
    public string Key => $"{Track.Module}/{Track.Channel}";

    public static List<SiteView> Of(Run run, IReadOnlyList<ModuleStatus> modules)
    {
        var dropouts = run.Dropouts;
        var nowFrame = run.EndReason is null ? run.NowFrame : 0;
        var byId = modules.Where(module => module.Facts is not null).ToLookup(module => module.Facts!.Id);
        return [.. run.Tracks.Select(live =>
            Of(live, byId[live.Track.Module].FirstOrDefault(), nowFrame, dropouts.GetValueOrDefault(live.Track.Module)))];
    }

    /// <summary>Null with too few tones, or where they do not determine an arc.</summary>
    public ColeFit? FitCole()
    {
        if (Tones.Count < ColeFitter.MinTones || !Tones.All(tone => Complex.IsFinite(tone.MeanOhms)))
        {
            return null;
        }

        var fitter = new ColeFitter([.. Tones.Select(tone => tone.Tone.FrequencyHz)]);
        return fitter.TryFit([.. Tones.Select(tone => tone.MeanOhms)], out var fit) && fit.IsDetermined ? fit : null;
    }

    public PlottedSpectrum ToSpectrum()
    {
        var points = Tones.Select(tone => (tone.Tone.FrequencyHz, tone.MeanOhms));
        return PlottedSpectrum.Of(Title, points, FitCole() is { } fit ? fit.ImpedanceAt : null, fitDecadesBeyond: 2);
    }

    /// <summary>Its tones' indices, lowest frequency first: the order of their colours.</summary>
    public int[] ToneOrder() => [.. Enumerable.Range(0, Track.Tones.Count).OrderBy(index => Track.Tones[index].FrequencyHz)];

    private static SiteView Of(LiveTrack live, ModuleStatus? module, long nowFrame, string? dropout)
    {
        var track = live.Track;
        var isStale = nowFrame - (live.EndRow * Track.FrameRateHz / track.RateHz) > StaleFrames;
        var endFrame = isStale ? nowFrame : live.EndRow;
        var tones = track.Kind == TrackKind.Baseband ? [] : ToneSummary.Of(live, endFrame, AveragedFrames);
        var newest = new FrameQuality[1];
        live.Read(live.EndRow - 1, new float[track.Width], newest);
        var quality = isStale ? FrameQuality.Missing : tones.FirstOrDefault()?.Quality ?? newest[0];
        return new SiteView(live, TitleOf(track, module), module?.Site ?? "", tones, quality, dropout);
    }

    private static string TitleOf(Track track, ModuleStatus? module)
    {
        var signal = track.Kind == TrackKind.Baseband ? $" {track.Signal}" : "";
        var hasSeveral = module?.Facts!.Description.Channels.Count(each => each.Function == track.Signal) > 1;
        return (module?.Title ?? track.Module) + signal + (hasSeveral ? $" {track.Channel}" : "");
    }
}
