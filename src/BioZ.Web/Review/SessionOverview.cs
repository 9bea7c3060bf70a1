using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Review;

/// <summary>The tracks that one input gave, one after another as its settings changed.</summary>
/// <param name="Id">Its first track's, which links use.</param>
public sealed record SessionInput(int Id, string Title, IReadOnlyList<Track> Tracks)
{
    public TrackKind Kind => Tracks[0].Kind;
}

/// <summary>All of a session but its values and events: what the review page reads once.</summary>
public sealed class SessionOverview
{
    private SessionOverview(SessionRecord record, SessionReader reader)
    {
        (Record, Header, DurationS) = (record, reader.Header, reader.DurationS());
        HasTimes = reader.HasTimes();
        (Calibrations, Origins, Captures) = (reader.Calibrations(), reader.Origins(), reader.Captures());
        var inputs = reader.Tracks.GroupBy(track => (track.Module, track.Channel, track.Kind, track.Signal, track.ScanStep))
            .ToList();
        Inputs = [.. inputs
            .OrderBy(input => Header.Modules.TakeWhile(module => module.Id != input.Key.Module).Count())
            .Select(input => new SessionInput(input.First().Id, TitleOf(input.First()), [.. input]))];
        CommonEndS = reader.CommonEndS();
        IsOneSpectrum = reader.Tracks.All(
            track => track is { Tones.Count: > 1, ScanStep: null } && reader.EndRow(track) == 1);
        FrameS = 1 / reader.Tracks.Select(track => track.RateHz).DefaultIfEmpty(Track.FrameRateHz).Max();
    }

    public SessionRecord Record { get; }
    public SessionHeader Header { get; }
    public double DurationS { get; }

    /// <inheritdoc cref="TrackReading.HasTimes"/>
    public bool HasTimes { get; }

    /// <inheritdoc cref="InputEnds.CommonEndS"/>
    public double CommonEndS { get; }

    /// <summary>The length of a row of its fastest track.</summary>
    public double FrameS { get; }

    /// <summary>Each input has one sweep or one spectrum, so there is nothing to plot against time.</summary>
    public bool IsOneSpectrum { get; }

    public IReadOnlyList<SessionInput> Inputs { get; }
    public IReadOnlyList<CalibrationRecord> Calibrations { get; }
    public IReadOnlyList<SessionOrigin> Origins { get; }
    public IReadOnlyList<SessionCapture> Captures { get; }

    public static SessionOverview Read(Actor actor, SessionStore store, string id)
    {
        var record = store.Find(actor, id);
        using var reader = store.Open(actor, id);
        return new SessionOverview(record, reader);
    }

    /// <summary>The name that people gave a module, or else its id.</summary>
    public string NameOf(string moduleId) =>
        Header.Modules.FirstOrDefault(each => each.Id == moduleId) is { Name: not "" } module ? module.Name : moduleId;

    private string TitleOf(Track track)
    {
        var module = Header.Modules.FirstOrDefault(each => each.Id == track.Module);
        string[] parts =
        [
            NameOf(track.Module),
            track.SourceSite is { } source ? $"{source} to {track.Site ?? module?.Site}"
                : track.Site ?? (track.Kind == TrackKind.Baseband ? "" : module?.Site ?? ""),
            track.Kind == TrackKind.Transfer ? "transfer"
                : track.Kind == TrackKind.Baseband || module is null ? track.Signal : "",
            track.Channel > 1 ? $"input {track.Channel}" : "",
            track.ScanStep is null ? "" : $"{track.Electrodes}",
        ];
        return string.Join(" · ", parts.Where(part => part != "").Distinct());
    }
}
