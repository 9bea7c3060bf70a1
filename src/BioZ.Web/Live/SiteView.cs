using BioZ.Acquisition.Live;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Analysis;
using BioZ.Analysis.Cole;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;
using BioZ.Web.Plots;

namespace BioZ.Web.Live;

/// <summary>One track of a run at one moment, with what people call its module.</summary>
/// <remarks>Viewers share it. Each part is worked out when the first of them shows it, and a race only does that twice.</remarks>
public sealed class SiteView
{
    private readonly long _endRow;
    private readonly bool _isStale;
    private readonly Lazy<ColeFit?> _cole;

    private SiteView(LiveTrack live, ModuleStatus? module, SessionModule? other, long nowFrame, string? dropout)
    {
        (Live, Dropout) = (live, dropout);
        (Key, Title, Site) = (Track.InputKey, TitleOf(Track, module, other), Track.Site ?? module?.Site ?? other?.Site ?? "");
        _isStale = live.IsStaleAt(nowFrame);
        _endRow = _isStale ? long.MaxValue : live.EndRow;
        _cole = new(FitCole);
        Text = new SiteText(this);
    }

    public LiveTrack Live { get; }
    public Track Track => Live.Track;

    /// <summary>The same for an input's tracks before and after a change of tones.</summary>
    public string Key { get; }

    public string Title { get; }
    public string Site { get; }

    /// <summary>Why its module is out of the run, or null.</summary>
    public string? Dropout { get; }

    /// <summary>Lowest frequency first. Empty for a baseband signal.</summary>
    public IReadOnlyList<ToneSummary> Tones => field ??= Track.Kind == TrackKind.Baseband
        ? []
        : [.. ToneSummary.Of(Live, _endRow, (int)Math.Ceiling(FrameNoise.JudgedFrames * Track.RateHz / Track.FrameRateHz))
            .OrderBy(tone => tone.Tone.FrequencyHz)];

    public FrameQuality Quality => _isStale ? FrameQuality.Missing : Tones.Count > 0 ? Tones[0].Quality : NewestQuality();

    /// <summary>Null with too few tones, or where they do not determine an arc.</summary>
    public ColeFit? Cole => _cole.Value;

    internal SiteText Text { get; }

    /// <summary>Its points and then its arc, for the script: each a count, the frequencies, R and X.</summary>
    internal float[] Spectrum => field ??= Packed();

    public static List<SiteView> Of(Run run, IReadOnlyList<ModuleStatus> modules)
    {
        var dropouts = run.Dropouts;
        var nowFrame = run.EndReason is null ? run.NowFrame : 0;
        var byId = modules.Where(module => module.Facts is not null).ToLookup(module => module.Facts!.Id);
        var others = run.Sources.All.Where(source => source != run.Sources.Modules).SelectMany(source => source.Instruments)
            .ToLookup(instrument => instrument.Id);
        return [.. run.Tracks.Select(live => new SiteView(
            live, byId[live.Track.Module].FirstOrDefault(), others[live.Track.Module].FirstOrDefault(), nowFrame,
            dropouts.GetValueOrDefault(live.Track.Module)))];
    }

    private static IEnumerable<double> Numbers(PlottedSpectrum? line) =>
        line is null ? [0] : [line.FrequencyHz.Length, .. line.FrequencyHz, .. line.ReOhm, .. line.ImOhm];

    private static string TitleOf(Track track, ModuleStatus? module, SessionModule? other)
    {
        var signal = track.Kind == TrackKind.Baseband ? $" {track.Signal}" : "";
        var hasSeveral = module?.Facts!.Description.Channels.Count(each => each.Function == track.Signal) > 1;
        return (module?.Title ?? (other is { Name: not "" } ? other.Name : track.Module)) + signal
            + (hasSeveral ? $" {track.Channel}" : "");
    }

    private float[] Packed()
    {
        var points = PlottedSpectrum.Of(
            "", Tones.Select(tone => (tone.Tone.FrequencyHz, tone.MeanOhms)), Cole is { } fit ? fit.ImpedanceAt : null,
            fitDecadesBeyond: 2);
        return [.. Numbers(points).Concat(Numbers(points.Fit)).Select(number => (float)number)];
    }

    private FrameQuality NewestQuality()
    {
        Span<FrameQuality> newest = stackalloc FrameQuality[1];
        Live.Read(_endRow - 1, stackalloc float[1], newest);
        return newest[0];
    }

    private ColeFit? FitCole() =>
        new RowFitter([.. Tones.Select(tone => tone.Tone.FrequencyHz)]).Arc([.. Tones.Select(tone => tone.MeanOhms)]);
}
