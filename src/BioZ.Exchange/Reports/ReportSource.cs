using BioZ.Analysis.Cole;
using BioZ.Exchange.Exports;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports;

/// <summary>What the sections of a report draw on, each thing worked out once.</summary>
internal sealed class ReportSource
{
    /// <summary>Rows times tones: a few seconds of fitting. Beyond it, the Cole series is of means.</summary>
    private const double MaxFittedValues = 800_000;

    /// <summary>A fit to fewer tones is no quicker.</summary>
    private const int LeastTonesOfAFit = 8;

    /// <summary>With more tracks than this, an overview stands for all but <see cref="DetailedAmongMany"/>.</summary>
    public const int MaxDetailed = 12;

    private const int DetailedAmongMany = 2;

    private readonly ILookup<string, Track> _byModule;

    public ReportSource(ExportJob job)
    {
        Job = job;
        _byModule = Slice.Tracks.Select(part => part.Track).ToLookup(track => track.Module);
        var steady = Slice.Tracks.Where(part => part.Track.ScanStep is null).ToList();
        var detailed = steady.Count <= MaxDetailed ? steady : steady[..DetailedAmongMany];
        var fitted = detailed.FindAll(ColeSeries.Suits);
        Slice.Expect(Slice.Tracks.Concat(fitted));
        Tracks = [.. Slice.Tracks.Select(part => new TrackSummary(Slice, part, isPlotted: detailed.Contains(part)))];
        Detailed = [.. Tracks.Where(summary => summary.Trends.Length > 0)];
        ColeTrends = fitted.ToDictionary(part => part.Track.Id, part => new ColeTrend(Slice, Thinned(part, fitted)));
        Verification = AuditVerification.Run(job.Actor, job.Folder);
    }

    public ExportJob Job { get; }
    public SessionSlice Slice => Job.Slice;
    public SessionHeader Header => Slice.Session.Header;
    public IReadOnlyList<TrackSummary> Tracks { get; }

    /// <summary>Those that get plots and tables of their own.</summary>
    public IReadOnlyList<TrackSummary> Detailed { get; }

    /// <summary>By track id.</summary>
    public IReadOnlyDictionary<int, ColeTrend> ColeTrends { get; }

    public AuditVerification Verification { get; }

    public Steadiness SteadinessOf(TrackSummary summary) =>
        new(Slice.Session, summary.Track, summary.Part.FirstRow, summary.Part.EndRow);

    /// <summary>How tables and headings name a track. The patterns of a scan share one name.</summary>
    public string NameOf(Track track)
    {
        var siblings = _byModule[track.Module];
        var hasOtherInputs = siblings.Any(other => other.Channel != track.Channel);
        var input = $"{(track.Module == "" ? "File" : track.Module)}{(hasOtherInputs ? $" input {track.Channel}" : "")}, ";
        if (track.ScanStep is not null)
        {
            return input + "electrode scan";
        }

        var alike = siblings.Where(other =>
            (other.Channel, other.Kind, other.Signal, other.ScanStep) == (track.Channel, track.Kind, track.Signal, null))
            .ToList();
        return input + (track.Kind == TrackKind.Transfer ? "transfer impedance" : track.Signal)
            + (alike.Count > 1 ? $", part {alike.FindIndex(other => other.Id == track.Id) + 1}" : "");
    }

    /// <summary>Slow tracks are not averaged for the sake of fast ones, and a file's spectra never are.</summary>
    private TrackSlice Thinned(TrackSlice part, List<TrackSlice> fitted)
    {
        static double Values(TrackSlice each) =>
            (double)(each.EndRow - each.FirstRow) * Math.Max(LeastTonesOfAFit, each.Track.Tones.Count);
        var values = fitted.Where(each => each.Track.RateHz <= part.Track.RateHz).Sum(Values);
        var rowsPerFit = Slice.HasTimes ? Math.Pow(10, Math.Ceiling(Math.Log10(Math.Max(1, values / MaxFittedValues)))) : 1;
        return part with { RateHz = Math.Min(part.RateHz, part.Track.RateHz / rowsPerFit) };
    }
}
