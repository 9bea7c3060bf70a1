using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Measures;

/// <summary>What a run or a session offers to measures.</summary>
/// <param name="Tracks">A change of tones starts a new track, so several may have one <see cref="Track.InputKey"/>.</param>
/// <param name="Instruments">Those that the tracks come from, with their names and sites.</param>
public sealed record MeasureInputs(IReadOnlyList<Track> Tracks, IReadOnlyList<SessionModule> Instruments)
{
    /// <summary>The modules share no clock, so their signals must not be timed against each other.</summary>
    public bool IsUnsynchronised { get; init; }

    /// <summary>The instruments are not on one body.</summary>
    public bool HasSeparateSamples { get; init; }

    /// <summary>False if the rows are numbered spectra. Spectrum <c>n</c> then reaches from <c>n - 1</c> to <c>n</c>.</summary>
    public bool HasTimes { get; init; } = true;

    /// <summary>All of the session's tracks, where <see cref="Tracks"/> are only some, so that titles stay the same.</summary>
    internal IReadOnlyList<Track>? Siblings { get; init; }

    /// <summary>What people call a track's input, such as "Left arm ecg".</summary>
    public string TitleOf(Track track)
    {
        var name = InstrumentOf(track) is { Name: not "" } named ? named.Name : track.Module;
        var hasTwin = (Siblings ?? Tracks).Any(other =>
            (other.Module, other.Signal) == (track.Module, track.Signal) && other.Channel != track.Channel);
        return $"{name} {track.Signal}{(hasTwin ? $" {track.Channel}" : "")}".TrimStart();
    }

    internal static MeasureInputs Of(SessionReader session)
    {
        var header = session.Header;
        var tracks = session.Tracks.OrderBy(track => header.Modules.TakeWhile(module => module.Id != track.Module).Count());
        return new([.. tracks], header.Modules)
        {
            IsUnsynchronised = header.IsUnsynchronised,
            HasSeparateSamples = header.HasSeparateSamples,
            HasTimes = session.HasTimes(),
        };
    }

    internal SessionModule? InstrumentOf(Track track) => Instruments.FirstOrDefault(each => each.Id == track.Module);
}

/// <summary>What a measure is started on.</summary>
/// <param name="Inputs">The tracks that there are. A live measure is started afresh when a new input appears.</param>
/// <param name="FromS">Where its first step begins, in the time of the run or session.</param>
/// <param name="ToS">Where its last step ends. Null during a run.</param>
public sealed record MeasureContext(MeasureInputs Inputs, double FromS, double? ToS)
{
    /// <summary>It follows a run, so its results should describe the latest stretch, and not everything.</summary>
    public bool IsLive => ToS is null;
}
