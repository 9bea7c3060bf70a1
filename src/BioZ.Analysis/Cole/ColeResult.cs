using BioZ.Analysis.Measures;
using BioZ.Impedance;
using BioZ.Impedance.Fitting;

namespace BioZ.Analysis.Cole;

/// <summary>Sums a course of Cole fits up: each parameter's mean over the fits, and the four of the model against time.</summary>
internal static class ColeResult
{
    /// <summary>A session may hold any sample. An arc further from the points than this is of the wrong model.</summary>
    public const double WorstResidual = 0.02;

    public static MeasureResult Of(ColeCourse course)
    {
        List<ColeFit> fits = [.. course.Fits.Select(each => each.Fit).OfType<ColeFit>()];
        var residual = SpreadOf(fits, fit => fit.RelativeRms).Mean;
        return new MeasureResult(
            course.Title, course.Caption(), course.UsableShare, [.. ColeParameter.All.Select(each => ValueOf(each, fits))])
        {
            Sources = course.Title,
            Flags = course.Flags,

            // One spectrum makes no course.
            Figures = course.Determined > 0 && course.Fits.Count > 1 ? [ColeFigure.Of(course)] : [],
            Warnings = residual > WorstResidual
                ? [$"The Cole model misses the points by {100 * residual:0.0} % rms. Try other models on the Analysis page."]
                : [],
        };
    }

    private static MeasuredValue ValueOf(ColeParameter parameter, List<ColeFit> fits)
    {
        var spread = SpreadOf(fits, parameter.Of);
        string Text(double value, int digits) => parameter.Unit == ""
            ? Show.Value(value, "")
            : Quantity.Format(value, parameter.Unit, digits);
        return spread.Count == 0
            ? new(parameter.Symbol, null, parameter.Unit) { Note = "No fit determines an arc." }
            : new(parameter.Symbol, spread.Mean, parameter.Unit)
            {
                Text = Text(spread.Mean, 5),
                Note = spread.Count > 1 ? $"The mean of {spread.Count:N0} fits, with an SD of {Text(spread.Deviation, 2)}." : "",
            };
    }

    private static Spread SpreadOf(List<ColeFit> fits, Func<ColeFit, double> value)
    {
        var spread = default(Spread);
        foreach (var fit in fits)
        {
            spread.Add(value(fit));
        }

        return spread;
    }
}
