using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Figures;
using BioZ.Analysis.Measures;
using BioZ.Cardio.Icg;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Vitals.Cards;

internal static class IcgCard
{
    private const int MostPoints = 600;

    public static MeasureResult Of(VitalsResult result)
    {
        var signal = result.Signals.GetValueOrDefault(VitalRole.Icg);
        var unit = signal switch
        {
            { IsInOhms: true } => "Ω/s",
            _ when result.IcgInput == IcgInput.Impedance => signal!.Unit == "" ? "Ω/s" : $"{signal.Unit}/s",
            _ => result.UnitOf(VitalRole.Icg),
        };
        var card = result.Card(
            "ICG",
            "The B, C and X points are read from the ensemble average of dZ/dt, aligned on the R waves.",
            [VitalRole.Icg, VitalRole.Ecg],
            [
                .. result.Icg.Values("Ejection time", found => Readings(result, found, unit))
                    .From(result, VitalRole.Icg, VitalRole.Ecg),
            ],
            result.Icg?.Value is { } summary ? [Ensemble(summary, unit)] : [],
            result.Icg?.Value?.Warning);
        return card with { Sources = card.Sources + TakenAs(result) };
    }

    private static string TakenAs(VitalsResult result) => result.IcgInput is not { } input
        ? ""
        : $" · The chest signal was taken as {input.Name()}"
            + (input == IcgInput.Impedance && result.UnitOf(VitalRole.Icg) == "" ? " in ohms" : "")
            + (input == IcgInput.Impedance ? " and differentiated" : "")
            + (result.Setup.IcgInput is not null ? ", as set"
                : result.Signals[VitalRole.Icg].Kind == TrackKind.Impedance ? ""
                : ", going by its name and unit");

    private static IEnumerable<MeasuredValue> Readings(VitalsResult result, IcgSummary found, string unit) =>
    [
        VitalCards.Time("Ejection time", found.EjectionS, "The average beat shows no B or no X point."),
        VitalCards.Time("Pre-ejection period", found.PreEjectionS, "The average beat shows no B point."),
        MeasuredValue.Of("Peak dZ/dt", found.PeakDzdt, unit) with
        {
            Quality = found.Quality,
            Note = $"The average of {found.Beats} beats.",
        },
        .. found.Stroke.Values("Stroke volume", stroke =>
        [
            MeasuredValue.Of("Stroke volume", stroke.StrokeVolumeMl, "mL") with
            {
                IsEstimate = true,
                Note = $"By Kubicek, with Z0 = {Show.Value(stroke.BaseImpedanceOhms, "Ω")}. "
                    + result.Setup.Describe(VitalDistance.Electrodes),
            },
            MeasuredValue.Of("Cardiac output", stroke.CardiacOutputLPerMin, "L/min") with
            {
                IsEstimate = true,
                Note = "The uncertainty leaves out the model's error, which can be large for one person.",
            },
        ]),
    ];

    private static Figure Ensemble(IcgSummary found, string unit)
    {
        var stride = 1 + (found.Ensemble.Values.Length / MostPoints);
        var line = ResultSeries.Line("Average", [.. found.Ensemble.Values.Index().Where(each => each.Index % stride == 0)
            .Select(each => (1000 * found.Ensemble.TimeAt(each.Index), each.Item))]);
        return new Figure(
            "Ensemble average", new("Time from the R wave", "ms"), new("−dZ/dt", unit), line,
            Mark("Q", found.Marks.QS, 7), Mark("B", found.Marks.BS, 1), Mark("C", found.Marks.CS, 2),
                Mark("X", found.Marks.XS, 3))
        { IsWide = true };

        Series Mark(string name, double? timeS, int colour) => line.Marks(name, timeS is { } at ? [1000 * at] : [], colour);
    }
}
