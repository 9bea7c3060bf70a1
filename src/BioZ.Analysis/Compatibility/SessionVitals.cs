using BioZ.Analysis;
using BioZ.Analysis.Measures;
using BioZ.Analysis.Vitals;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Vitals;

/// <summary>The heart, breath and pulse analyses of a stored session.</summary>
public static class SessionVitals
{
    public static VitalSignals SignalsOf(SessionReader session) => VitalSignals.Of(MeasureInputs.Of(session));

    /// <summary>What is stored with the session, or else the default.</summary>
    public static VitalsSetup SetupOf(SessionReader session) =>
        (VitalsSetup)SessionMeasure.Of(VitalsMeasure.Instance, session).Settings;

    /// <summary>Analyses a range, from its first whole second.</summary>
    /// <param name="progress">Told the share that is done, on this thread.</param>
    /// <exception cref="InvalidRequestException">The set-up does not suit the session, or the range is too long.</exception>
    public static VitalsResult Analyse(
        SessionReader session, VitalsSetup setup, double fromS, double toS, Action<double>? progress = null,
        CancellationToken cancel = default) =>
        ResultOf(
            new SessionMeasure(VitalsMeasure.Instance, MeasureInputs.Of(session), setup)
                .Analyse(session, new Stretch(fromS, toS), progress, cancel),
            setup, isLive: false);

    /// <summary>A set-up without signals is not analysed, but has always had a result.</summary>
    internal static VitalsResult ResultOf(MeasureSummary summary, VitalsSetup setup, bool isLive) =>
        summary.Findings as VitalsResult ?? new(
            setup, new Dictionary<VitalRole, VitalSignal>(), isLive, (long)summary.Range.FromS, summary.Range.LengthS, 0,
            FrameQuality.None);
}
