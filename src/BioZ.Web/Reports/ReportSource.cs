using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Web.Sessions.Exports;

namespace BioZ.Web.Reports;

/// <summary>What the sections of a report draw on, each thing worked out once.</summary>
internal sealed class ReportSource
{
    /// <summary>A few seconds of fitting. Beyond it, the Cole series is of means over 10, 100 or more frames.</summary>
    private const double MaxColeFits = 100_000;

    public ReportSource(ExportJob job)
    {
        Job = job;
        var fitted = Slice.Tracks.Where(ColeSeries.Suits).ToList();
        var frames = fitted.Sum(part => (double)(part.EndRow - part.FirstRow));
        var framesPerFit = Math.Pow(10, Math.Ceiling(Math.Log10(Math.Max(1, frames / MaxColeFits))));
        Slice.Expect(Slice.Tracks.Concat(fitted));
        Tracks = [.. Slice.Tracks.Select(part => new TrackSummary(Slice, part))];
        ColeTrends = fitted.ToDictionary(
            part => part.Track.Id,
            part => new ColeTrend(Slice, part with { RateHz = Math.Min(part.RateHz, part.Track.RateHz / framesPerFit) }));
        Verification = AuditVerification.Run(job.Actor, job.Folder);
    }

    public ExportJob Job { get; }
    public SessionSlice Slice => Job.Slice;
    public SessionHeader Header => Slice.Session.Header;
    public IReadOnlyList<TrackSummary> Tracks { get; }

    /// <summary>By track id.</summary>
    public IReadOnlyDictionary<int, ColeTrend> ColeTrends { get; }

    public AuditVerification Verification { get; }

    /// <summary>How tables and headings name a track.</summary>
    public string NameOf(Track track)
    {
        var hasOtherInputs = Slice.Tracks.Any(
            other => other.Track.Module == track.Module && other.Track.Channel != track.Channel);
        var alike = Slice.Tracks.Select(other => other.Track).Where(other =>
            (other.Module, other.Channel, other.Kind, other.Signal) == (track.Module, track.Channel, track.Kind, track.Signal))
                .ToList();
        return $"{track.Module}{(hasOtherInputs ? $" input {track.Channel}" : "")}, "
            + (track.Kind == TrackKind.Transfer ? "transfer impedance" : track.Signal)
            + (alike.Count > 1 ? $", part {alike.IndexOf(track) + 1}" : "");
    }
}
