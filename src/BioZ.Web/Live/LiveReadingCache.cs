using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Storage.Sessions;
using BioZ.Web.Layout;
using BioZ.Web.Status;

namespace BioZ.Web.Live;

/// <summary>The latest run at one moment.</summary>
internal sealed record LiveReading(Run? Run, IReadOnlyList<ModuleStatus> Modules, List<SiteView> Sites, List<SiteView> Transfers);

/// <summary>Averages, fits and formats the run's values once for everyone who watches.</summary>
internal sealed class LiveReadingCache(Experiment experiment, StatusCache status)
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly Shared<LiveReading> _reading = new(Interval, () =>
    {
        var (run, modules) = (experiment.Run, status.Now.Modules);
        var views = (run is null ? [] : SiteView.Of(run, modules)).ToLookup(site => site.Track.Kind == TrackKind.Transfer);
        return new LiveReading(run, modules, [.. views[false]], [.. views[true]]);
    });

    public LiveReading Now => _reading.Value;
}
