using System.Numerics;
using BioZ.Analysis.Designer;
using BioZ.Analysis.Figures;

namespace BioZ.Web.Designer;

/// <summary>All trials of one design, and their figures.</summary>
internal sealed class DesignResult
{
    public DesignResult(Design design)
    {
        Design = design;
        Methods = MethodTrial.RunAll(design);
        Jitter = JitterTrial.RunAll(design);
        Compensation = CompensationTrial.RunAll(design);
        MagnitudeFigure = ErrorFigure(
            "Each method's magnitude error against the load's delay", new("Magnitude error", "%"),
            ratio => 100 * (ratio.Magnitude - 1));
        PhaseFigure = ErrorFigure(
            "Each method's phase error against the load's delay", new("Phase error", "°"),
            ratio => double.RadiansToDegrees(ratio.Phase));
        JitterFigure = DrawJitter();
        CompensationFigure = DrawCompensation();
    }

    /// <summary>One for each method.</summary>
    public static IReadOnlyList<LineDash> Dashes { get; } =
        [LineDash.Dashed, LineDash.Dotted, LineDash.SparselyDotted, LineDash.Solid, LineDash.DashDotted, LineDash.LongDashed];

    public Design Design { get; }
    public IReadOnlyList<MethodTrial> Methods { get; }
    public IReadOnlyList<JitterTrial> Jitter { get; }
    public IReadOnlyList<CompensationTrial> Compensation { get; }
    public Figure MagnitudeFigure { get; }
    public Figure PhaseFigure { get; }
    public Figure JitterFigure { get; }
    public Figure CompensationFigure { get; }

    /// <summary>By the highest gain that does not clip. Null if the frames do not scatter.</summary>
    public double? BitsGained => BitsGainedBy(Compensation[^1]);

    private static Series Line(string name, IEnumerable<double> x, Func<double, double?> y, ThemeColour colour, LineDash dash) =>
        new(name, [.. x.Select(each => (each, y(each) ?? double.NaN))], colour) { Dash = dash };

    private double? BitsGainedBy(CompensationTrial trial) =>
        Math.Log2(Compensation[0].Noise / trial.Noise) is var bits && double.IsFinite(bits) ? bits : null;

    private Figure ErrorFigure(string title, FigureAxis y, Func<Complex, double> error) => new(
        title, new("Delay of the load", "°") { TickStep = 15 }, y,
        [.. Methods.Select((method, index) => new Series(
            $"{method.Demodulator}; {method.Excitation}",
            [.. method.Errors.Select((ratio, degrees) => ((double)degrees, error(ratio)))], ThemeColours.Series(index))
        { Dash = Dashes[index] })])
    { HasLegend = false };

    private Figure DrawJitter()
    {
        double[] ends = [1e3, Design.MaxHz];
        return new Figure(
            "Signal-to-noise ratio of a sample against frequency", FigureAxis.Frequency, new("Sample SNR", "dB"),
            Line("Jitter limit", ends, hertz => JitterTrial.JitterLimitDb(Design, hertz), ThemeColour.Series2, LineDash.Solid),
            Line("Converter limit", ends, _ => JitterTrial.ConverterLimitDb(Design), ThemeColour.Series8, LineDash.LongDashed),
            Series.Markers("Computed frames", Jitter.Select(trial => (trial.FrequencyHz, trial.SnrDb))));
    }

    private Figure DrawCompensation()
    {
        double[] doublings = [.. Compensation.Select(trial => (double)trial.Doublings)];
        return new Figure(
            "Resolution gained against the gain after subtracting", new("Doublings of the gain") { TickStep = 1 },
            new("Bits gained"), Line("One bit a doubling", doublings, bits => bits, ThemeColour.Series8, LineDash.LongDashed),
            Series.Markers("Computed frames", doublings.Zip(Compensation.Select(trial => BitsGainedBy(trial) ?? double.NaN))));
    }
}
