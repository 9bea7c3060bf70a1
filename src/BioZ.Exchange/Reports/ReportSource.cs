using BioZ.Analysis.Cole;
using BioZ.Analysis.Measures;
using BioZ.Exchange.Exports;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports;

/// <summary>What the sections of a report draw on, each thing worked out once.</summary>
internal sealed class ReportSource
{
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
        Slice.Expect(Slice.Tracks);
        Tracks = [.. Slice.Tracks.Select(part => new TrackSummary(Slice, part, isPlotted: detailed.Contains(part)))];
        Detailed = [.. Tracks.Where(summary => summary.Trends.Length > 0)];
        Verification = AuditVerification.Run(job.Actor, job.Folder);
    }

    public ExportJob Job { get; }
    public SessionSlice Slice => Job.Slice;
    public SessionHeader Header => Slice.Session.Header;
    public IReadOnlyList<TrackSummary> Tracks { get; }

    /// <summary>Those that get plots and tables of their own.</summary>
    public IReadOnlyList<TrackSummary> Detailed { get; }

    public AuditVerification Verification { get; }

    /// <summary>The Cole fits along a track that suits them, as review shows them.</summary>
    public MeasureSummary ColeOf(TrackSummary summary) =>
        SessionMeasure.Of(ColeMeasure.Instance, Slice.Session).On([summary.Track])
        .Analyse(Slice.Session, new(summary.Part.FromS, summary.Part.ToS), cancel: Slice.Cancel);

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
}
