using BioZ.Acquisition.Vitals;
using BioZ.Cardio;
using BioZ.Cardio.Ecg;
using BioZ.Cardio.PulseWaves;

namespace BioZ.Analysis.Vitals;

/// <summary>Connects the analyses of the pulse wave.</summary>
internal static class PulseAnalyses
{
    /// <param name="searchDelayS">
    /// From the R wave to the start of the search for the peak. Null leaves it to the analysis.
    /// </param>
    public static TransitTimeAnalysis NewTransit(RWaveDetector ecg, double rateHz, double? searchDelayS) =>
        searchDelayS is { } givenS ? new(ecg, rateHz, givenS) : new(ecg, rateHz);

    public static Contribution Transit(VitalsPipeline pipeline)
    {
        var summary = pipeline.Add<TransitTime>([VitalRole.Pulse, VitalRole.Ecg], group =>
        {
            var analysis =
                NewTransit(pipeline.RequireEcg(), group[VitalRole.Pulse].Signal.RateHz, pipeline.Setup.PulseSearchDelayS);
            group.Connect(VitalRole.Pulse, analysis.Signal);
            return () =>
                analysis.Summarize(group.ClockErrorS, pipeline.Since(LiveWindows.PulseS), pipeline.Setup.IsPulseInverted);
        });
        return result => result with { Transit = summary() };
    }

    public static Contribution TwoSites(VitalsPipeline pipeline, DelayMethod method)
    {
        var summary = pipeline.Add<PulseTravel>([VitalRole.Near, VitalRole.Far], group =>
        {
            var analysis = new TwoSiteAnalysis(
                group.CommonRateHz(), method, memoryS: pipeline.IsLive ? LiveWindows.PulseS : double.PositiveInfinity);
            group.Connect(VitalRole.Near, analysis.Near);
            group.Connect(VitalRole.Far, analysis.Far);
            return () =>
            {
                var distanceM = pipeline.Setup.DistanceM(VitalDistance.NearToFar);
                var found = analysis.Summarize(distanceM ?? 1, group.ClockErrorS);
                return found.Value is not { } travel ? new NoAnswer(found.Reason!) : new PulseTravel(
                    travel.DelayS, distanceM is null ? (Estimate?)null : travel.VelocityMPerS, travel.Quality, travel.Arrivals,
                    travel.Spectrum);
            };
        });
        return result => summary() is { } found ? result with { TwoSites = result.TwoSites.Add(method, found) } : result;
    }

    public static Contribution BrachialAnkle(VitalsPipeline pipeline)
    {
        var summary = pipeline.Add<Sides>([VitalRole.Arm, VitalRole.LeftAnkle, VitalRole.RightAnkle], group =>
        {
            var analysis = new BrachialAnkleAnalysis(group.CommonRateHz());
            group.Connect(VitalRole.Arm, analysis.Arm);
            group.Connect(VitalRole.LeftAnkle, analysis.LeftAnkle);
            group.Connect(VitalRole.RightAnkle, analysis.RightAnkle);
            return () =>
            {
                var (left, right) = analysis.Summarize(
                    Metres(VitalDistance.ToArm), Metres(VitalDistance.ToLeftAnkle), Metres(VitalDistance.ToRightAnkle),
                    group.ClockErrorS, pipeline.Since(LiveWindows.PulseS));
                return left.HasValue || left.Reason != right.Reason ? new Sides(left, right) : new NoAnswer(left.Reason);
            };
        });
        return result => summary() is not { } found ? result : result with
        {
            LeftAnkle = found.Value?.Left ?? new NoAnswer(found.Reason!),
            RightAnkle = found.Value?.Right ?? new NoAnswer(found.Reason!),
        };

        Estimate Metres(VitalDistance distance) => pipeline.Setup.DistanceM(distance)!.Value;
    }

    private sealed record Sides(Finding<TwoSiteResult> Left, Finding<TwoSiteResult> Right);
}
