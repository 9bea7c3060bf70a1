using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Figures;
using BioZ.Analysis.Measures;
using BioZ.Cardio;
using BioZ.Cardio.PulseWaves;

namespace BioZ.Analysis.Vitals.Cards;

internal static class PulseCard
{
    public static MeasureResult Of(VitalsResult result) => result.Card(
        "Pulse wave",
        "A velocity is the distance between two sites over the pulse's delay between them. Transit time runs from the R wave.",
        [VitalRole.Near, VitalRole.Far, VitalRole.Pulse, VitalRole.Arm, VitalRole.LeftAnkle, VitalRole.RightAnkle, VitalRole.Ecg],
        [
            .. TwoSites(result).From(result, VitalRole.Near, VitalRole.Far),
            .. Ankle(result, "left", result.LeftAnkle, VitalDistance.ToLeftAnkle)
                .From(result, VitalRole.Arm, VitalRole.LeftAnkle),
            .. Ankle(result, "right", result.RightAnkle, VitalDistance.ToRightAnkle)
                .From(result, VitalRole.Arm, VitalRole.RightAnkle),
            .. result.Transit.Values("Transit time", found => [VitalCards.Time("Transit time", found.MeanS) with
            {
                Quality = found.Quality,
                Note = $"From the R wave to the pulse's peak, which points {(found.IsInverted ? "down" : "up")}"
                    + (result.Setup.IsPulseInverted is null ? ", going by its shape. " : ", as set. ")
                    + result.Basis(found.Kept, "beats kept", LiveWindows.PulseS),
            }]).From(result, VitalRole.Pulse, VitalRole.Ecg),
        ],
        [.. SiteCharts(result), TransitChart(result), LimbChart(result)],
        result.Transit?.Value?.Warning);

    private static IEnumerable<MeasuredValue> TwoSites(VitalsResult result)
    {
        var hasDistance = result.Setup.DistanceM(VitalDistance.NearToFar) is not null;
        if (result.TwoSites.Values.Select(found => found.Reason).Distinct().ToList() is [{ } reason])
        {
            return [MeasuredValue.None(NameOf(result.TwoSites.Keys.Min()), reason)];
        }

        return
        [
            .. result.TwoSites.OrderBy(each => each.Key).SelectMany(each => Travel(each.Key, each.Value)),
            .. hasDistance || result.TwoSites.IsEmpty
                ? []
                : (MeasuredValue[])[MeasuredValue.None("Velocity", "The distance between the two sites is not known: enter it.")],
        ];

        string NameOf(DelayMethod method) => (hasDistance ? "Velocity " : "Delay ") + method switch
        {
            DelayMethod.Phase => "by phase",
            DelayMethod.Correlation => "by correlation",
            _ => "foot to foot",
        };

        IEnumerable<MeasuredValue> Travel(DelayMethod method, Finding<PulseTravel> finding)
        {
            var name = NameOf(method);
            var distance = hasDistance && method == DelayMethod.Phase ? $" {result.Setup.Describe(VitalDistance.NearToFar)}" : "";
            return finding.Values(name, found => [found.VelocityMPerS is { } velocity
                ? MeasuredValue.Of(name, velocity, "m/s") with
                {
                    Quality = found.Quality,
                    Note = $"Delay {Show.Milliseconds(found.DelayS)}.{distance}",
                }
                : VitalCards.Time(name, found.DelayS) with { Quality = found.Quality }]);
        }
    }

    private static IEnumerable<MeasuredValue> Ankle(
        VitalsResult result, string side, Finding<TwoSiteResult>? finding, VitalDistance distance) =>
        finding.Values($"Brachial-ankle, {side}", found =>
        [
            MeasuredValue.Of($"Brachial-ankle, {side}", found.VelocityMPerS, "m/s") with
            {
                Quality = found.Quality,
                Note = $"Delay {Show.Milliseconds(found.DelayS)}. {result.Setup.Describe(VitalDistance.ToArm, distance)}",
                IsEstimate = !result.Setup.DistancesM.ContainsKey(distance)
                    || !result.Setup.DistancesM.ContainsKey(VitalDistance.ToArm),
            },
        ]);

    private static IEnumerable<Figure> SiteCharts(VitalsResult result)
    {
        var (near, far) = (result.Line(VitalRole.Near).Centred(), result.Line(VitalRole.Far, 2).Centred());
        var feet = result.TwoSites.GetValueOrDefault(DelayMethod.Foot)?.Value?.Arrivals.Where(pair => pair.IsKept) ?? [];
        var phase = result.TwoSites.GetValueOrDefault(DelayMethod.Phase)?.Value;
        var (all, used) = (phase?.Spectrum ?? [], phase?.Spectrum.Where(point => point.IsUsed).ToList() ?? []);
        return
        [
            new("Pulse at two sites", ResultSeries.Time, new("Change", result.UnitOf(VitalRole.Near)), near, far,
                result.Marks(near, "Near foot", feet.Select(pair => pair.NearS)),
                result.Marks(far, "Far foot", feet.Select(pair => pair.FarS), 3)) { IsWide = true },
            new("Coherence", new("Frequency", "Hz"), new("Coherence", ""),
                ResultSeries.Line("All", [.. all.Select(point => (point.FrequencyHz, point.Coherence))], 7),
                ResultSeries.Dots("Used", used.Select(point => (point.FrequencyHz, point.Coherence)), 0)),
            new("Phase of far against near", new("Frequency", "Hz"), new("Phase", "°"),
                ResultSeries.Line("Fitted delay",
                    [.. used.Select(point => (point.FrequencyHz, -360 * point.FrequencyHz * phase!.DelayS.Value))], 1),
                ResultSeries.Dots("Measured", used.Select(point => (point.FrequencyHz, point.PhaseDegrees)), 0)),
        ];
    }

    private static Figure TransitChart(VitalsResult result)
    {
        var (pulse, beats) = (result.Line(VitalRole.Pulse), result.Transit?.Value?.Beats ?? []);
        return new Figure(
            "Pulse against the R waves", ResultSeries.Time, new("Pulse", result.UnitOf(VitalRole.Pulse)), pulse,
            result.Marks(pulse, "R wave", beats.Select(beat => beat.RS), 7),
            result.Marks(pulse, "Peak", Peaks(isKept: true), 2), result.Marks(pulse, "Peak left out", Peaks(isKept: false)))
        { IsWide = true };

        IEnumerable<double> Peaks(bool isKept) =>
            beats.Where(beat => (beat.Verdict == TransitVerdict.Kept) == isKept).Select(beat => beat.PeakS).OfType<double>();
    }

    private static Figure LimbChart(VitalsResult result)
    {
        var (arm, left, right) =
            (result.Line(VitalRole.Arm), result.Line(VitalRole.LeftAnkle, 2), result.Line(VitalRole.RightAnkle, 3));
        var (toLeft, toRight) = (result.LeftAnkle?.Value?.Arrivals ?? [], result.RightAnkle?.Value?.Arrivals ?? []);
        Series[] arrivals =
        [
            result.Marks(arm, "", toLeft.Concat(toRight).Select(pair => pair.NearS).Distinct()),
            result.Marks(left, "", toLeft.Select(pair => pair.FarS)),
            result.Marks(right, "", toRight.Select(pair => pair.FarS)),
        ];
        return new Figure(
            "Arm and ankles", ResultSeries.Time, new("Piezo", result.UnitOf(VitalRole.Arm)), arm, left, right,
            ResultSeries.Dots("Arrival", arrivals.SelectMany(marks => marks.Points)))
        { IsWide = true };
    }
}
