using BioZ.Analysis;
using BioZ.Analysis.Measures;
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

    // Any slower, and a heartbeat cannot be followed in it.
    private const double LeastImpedanceRateHz = 10;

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

    internal static List<VitalSignal> Among(MeasureInputs inputs) =>
    [
        .. inputs.Tracks.Where(IsUsable).DistinctBy(track => track.InputKey).Select(track => new VitalSignal(
            track.InputKey, inputs.TitleOf(track), track.Module, track.Kind, track.Signal,
            track.Site ?? inputs.InstrumentOf(track)?.Site ?? "", track.Unit, track.RateHz)),
    ];

    internal bool IsIn(Track track) =>
        track.Module == Module && track.RateHz == RateHz && IsUsable(track) && track.InputKey == Id;

    // A sweep or a scan measures its values one after another, so its rows are not samples of one signal.
    private static bool IsUsable(Track track) =>
        track.Axis == TrackAxis.Regular && (track is { Kind: TrackKind.Baseband, Width: 1 }
        || (track is { Kind: TrackKind.Impedance, ScanStep: null, RateHz: >= LeastImpedanceRateHz } && !track.IsSweep()));
}
