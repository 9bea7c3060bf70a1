using System.Collections.Immutable;
using BioZ.Cardio;
using BioZ.Cardio.Breathing;
using BioZ.Cardio.Ecg;
using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Cardio.Icg;
using BioZ.Cardio.PulseWaves;
using BioZ.Cardio.Variability;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Vitals;

/// <summary>As <see cref="TwoSiteResult"/>, but with no velocity while the distance is not known.</summary>
public sealed record PulseTravel(
    Estimate DelayS, Estimate? VelocityMPerS, double Quality, IReadOnlyList<ArrivalPair> Arrivals,
    IReadOnlyList<CoherencePoint> Spectrum);

/// <summary>All that the analyses found. A finding is null if no signal plays its parts.</summary>
/// <param name="OriginS">In the run or session. Every other time here counts from it.</param>
/// <param name="ShownFromS">Where the traces and their marks begin. Those of breathing begin earlier.</param>
/// <param name="Flags">What is known against any of the rows; live, against those of the last half minute.</param>
public sealed record VitalsResult(
    VitalsSetup Setup, IReadOnlyDictionary<VitalRole, VitalSignal> Signals, bool IsLive, long OriginS, double DurationS,
    double ShownFromS, FrameQuality Flags)
{
    /// <summary>The ECG has its pacemaker pulses removed. For breathing it is the separated wave.</summary>
    public ImmutableDictionary<VitalRole, IReadOnlyList<TracePoint>> Traces { get; init; } = [];

    public Finding<EcgSummary>? Heart { get; init; }
    public Finding<HeartRateVariability>? Variability { get; init; }
    public IReadOnlyList<RWave> RWaves { get; init; } = [];
    public IReadOnlyList<double> PacemakerPulsesS { get; init; } = [];

    public Finding<BreathingSummary>? Breathing { get; init; }
    public IReadOnlyList<Breath> Breaths { get; init; } = [];

    /// <summary>What was taken out of the breathing signal.</summary>
    public IReadOnlyList<TracePoint> HeartbeatWave { get; init; } = [];

    public Finding<IcgSummary>? Icg { get; init; }

    /// <summary>What the chest's signal was taken for; null if no signal plays that part.</summary>
    public IcgInput? IcgInput =>
        Signals.TryGetValue(VitalRole.Icg, out var chest) ? Setup.IcgInput ?? chest.LikelyIcgInput : null;

    public Finding<TransitTime>? Transit { get; init; }
    public ImmutableDictionary<DelayMethod, Finding<PulseTravel>> TwoSites { get; init; } = [];
    public Finding<TwoSiteResult>? LeftAnkle { get; init; }
    public Finding<TwoSiteResult>? RightAnkle { get; init; }

    public Finding<HeartSoundSummary>? Sounds { get; init; }
    public Finding<SoundTiming>? SoundTiming { get; init; }
    public IReadOnlyList<HeartSound> HeartSounds { get; init; } = [];

    /// <summary>Of each signal's rows, the share that was there and usable; live, in the last half minute.</summary>
    internal ImmutableDictionary<VitalRole, double> UsableShares { get; init; } = [];
}
