using BioZ.Analysis.Vitals;
using BioZ.Cardio.Icg;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Vitals;

/// <summary>An input that the analyses can use: a baseband signal, or the magnitude of an impedance at one tone.</summary>
/// <param name="Id">The same for an input's tracks before and after a change of tones.</param>
/// <param name="Function">As <see cref="Track.Signal"/>.</param>
/// <param name="Site">Where on the body, in the operator's words.</param>
public sealed record VitalSignal(
    string Id, string Title, string Module, TrackKind Kind, string Function, string Site, string Unit, double RateHz)
{
    /// <summary>Of an impedance's tones, the one nearest to this is used: impedance cardiography is usually done here.</summary>
    public const double ToneHz = 50e3;

    public bool IsInOhms => Unit.ToLowerInvariant() is "ω" or "ohm" or "ohms";

    public SignalType Type => Kind == TrackKind.Impedance ? SignalType.Impedance : SignalTypes.Guess(Function, Unit);

    /// <summary>What impedance cardiography takes it for, unless the set-up says otherwise.</summary>
    public IcgInput LikelyIcgInput =>
        Type is SignalType.Impedance or SignalType.Breathing || (IsInOhms && Type != SignalType.Dzdt)
            ? IcgInput.Impedance
            : IcgInput.Dzdt;

    /// <summary>Whether an impedance may be taken to be in ohms: it says so, or it names no unit at all.</summary>
    internal bool MayBeInOhms =>
        Kind == TrackKind.Impedance || IsInOhms || (Unit == "" && !SignalTypes.Says(Function, "mohm", "kohm"));

    /// <param name="describe">Gives a module's name and site, either of which may be empty.</param>
    internal static List<VitalSignal> Among(IEnumerable<Track> tracks, Func<string, (string Name, string Site)> describe)
    {
        var inputs = tracks.Where(IsUsable).DistinctBy(IdOf).ToList();
        return inputs.ConvertAll(track =>
        {
            var (name, site) = describe(track.Module);
            var hasTwin = inputs.Count(other => (other.Module, other.Signal) == (track.Module, track.Signal)) > 1;
            var title = $"{(name == "" ? track.Module : name)} {track.Signal}{(hasTwin ? $" {track.Channel}" : "")}";
            return new VitalSignal(IdOf(track), title, track.Module, track.Kind, track.Signal, site, track.Unit, track.RateHz);
        });
    }

    internal bool IsIn(Track track) => track.Module == Module && IsUsable(track) && IdOf(track) == Id;

    private static string IdOf(Track track) => track.InputKey;

    // Slower impedance tracks are imported sweeps, whose rows are not times.
    private static bool IsUsable(Track track) =>
        track is { Kind: TrackKind.Baseband } or { Kind: TrackKind.Impedance, RateHz: Track.FrameRateHz };
}
