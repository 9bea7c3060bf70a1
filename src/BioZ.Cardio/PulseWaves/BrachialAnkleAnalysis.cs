using BioZ.Cardio.Streaming;

namespace BioZ.Cardio.PulseWaves;

/// <summary>
/// Brachial-ankle pulse wave velocity, <c>(Da - Db) / (Ta - Tb)</c>, from piezo sensors on an arm and both ankles.
/// </summary>
public sealed class BrachialAnkleAnalysis(double rateHz)
{
    private const double ShortestS = 4;

    private readonly PulseArrivals _arm = new(rateHz, isPiezo: true);
    private readonly PulseArrivals _left = new(rateHz, isPiezo: true);
    private readonly PulseArrivals _right = new(rateHz, isPiezo: true);

    public SignalInput Arm => _arm.Signal;

    public SignalInput LeftAnkle => _left.Signal;

    public SignalInput RightAnkle => _right.Signal;

    /// <summary>Distances run from the sternoclavicular joint to each sensor.</summary>
    /// <param name="clockErrorS">How far the clocks of two sensors may differ.</param>
    /// <param name="sinceS">Leaves out the pulses before this time.</param>
    public (Finding<TwoSiteResult> Left, Finding<TwoSiteResult> Right) Summarize(
        Estimate armDistanceM, Estimate leftDistanceM, Estimate rightDistanceM, double clockErrorS = 0, double sinceS = 0)
    {
        return (Side(_left, "left", leftDistanceM), Side(_right, "right", rightDistanceM));

        Finding<TwoSiteResult> Side(PulseArrivals ankle, string name, Estimate distanceM) =>
            (Arm.Fault("arm's signal", ShortestS) ?? ankle.Signal.Fault($"{name} ankle's signal", ShortestS)) is { } fault
                ? fault
                : PulseDelay.Over(ArrivalDelay.Between(_arm, ankle, sinceS), distanceM - armDistanceM, clockErrorS);
    }
}
