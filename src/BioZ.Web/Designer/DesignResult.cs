using System.Numerics;
using BioZ.Analysis.Designer;

namespace BioZ.Web.Designer;

/// <summary>All trials of one design, and their Plotly figures.</summary>
internal sealed class DesignResult
{
    public DesignResult(Design design)
    {
        Design = design;
        Methods = MethodTrial.RunAll(design);
        Jitter = JitterTrial.RunAll(design);
        Compensation = CompensationTrial.RunAll(design);
        MagnitudeFigure = ErrorFigure("Magnitude error (%)", ratio => 100 * (ratio.Magnitude - 1));
        PhaseFigure = ErrorFigure("Phase error (°)", ratio => double.RadiansToDegrees(ratio.Phase));
        JitterFigure = DrawJitter();
        CompensationFigure = DrawCompensation();
    }

    /// <summary>For each method, in a form that both Plotly and SVG read.</summary>
    public static IReadOnlyList<string> Dashes { get; } =
        ["4px,4px", "2px,2px", "1px,5px", "9px,0px", "7px,2px,2px,2px", "9px,3px"];

    public Design Design { get; }
    public IReadOnlyList<MethodTrial> Methods { get; }
    public IReadOnlyList<JitterTrial> Jitter { get; }
    public IReadOnlyList<CompensationTrial> Compensation { get; }
    public object MagnitudeFigure { get; }
    public object PhaseFigure { get; }
    public object JitterFigure { get; }
    public object CompensationFigure { get; }

    /// <summary>By the highest gain that does not clip. Null if the frames do not scatter.</summary>
    public double? BitsGained => BitsGainedBy(Compensation[^1]);

    public static string Colour(int index) => $"var(--series-{index + 1})";

    private static object Line(string name, IEnumerable<double> x, IEnumerable<double?> y, int colour, string dash) => new
    {
        name,
        x = x.ToList(),
        y = y.ToList(),
        mode = "lines",
        line = new { color = Colour(colour), dash, width = 1.5 },
    };

    private static object Points(IEnumerable<double> x, IEnumerable<double?> y) => new
    {
        name = "Computed frames",
        x = x.ToList(),
        y = y.ToList(),
        mode = "markers",
        marker = new { color = Colour(0), size = 7 },
    };

    private static object Figure(IEnumerable<object> data, object xaxis, string yTitle, bool showlegend) => new
    {
        data = data.ToList(),
        layout = new { xaxis, yaxis = new { title = new { text = yTitle } }, showlegend },
    };

    private double? BitsGainedBy(CompensationTrial trial) =>
        Math.Log2(Compensation[0].Noise / trial.Noise) is var bits && double.IsFinite(bits) ? bits : null;

    private object ErrorFigure(string title, Func<Complex, double> error) => Figure(
        Methods.Select((method, index) => Line(
            $"{method.Demodulator}; {method.Excitation}", method.Errors.Select((_, degrees) => (double)degrees),
            method.Errors.Select(ratio => (double?)error(ratio)), index, Dashes[index])),
        new { title = new { text = "Delay of the load (°)" }, dtick = 15 }, title, showlegend: false);

    private object DrawJitter()
    {
        double[] ends = [1e3, Design.MaxHz];
        return Figure(
            [
                Line("Jitter limit", ends, ends.Select(hertz => JitterTrial.JitterLimitDb(Design, hertz)), 1, "solid"),
                Line("Converter limit", ends, ends.Select(_ => (double?)JitterTrial.ConverterLimitDb(Design)), 7, "dash"),
                Points(Jitter.Select(trial => trial.FrequencyHz), Jitter.Select(trial => (double?)trial.SnrDb)),
            ],
            new { title = new { text = "Frequency (Hz)" }, type = "log", dtick = 1, tickformat = "~s" },
            "Sample SNR (dB)", showlegend: true);
    }

    private object DrawCompensation()
    {
        double[] doublings = [.. Compensation.Select(trial => (double)trial.Doublings)];
        return Figure(
            [
                Line("One bit a doubling", doublings, doublings.Cast<double?>(), 7, "dash"),
                Points(doublings, Compensation.Select(BitsGainedBy)),
            ],
            new { title = new { text = "Doublings of the gain" }, dtick = 1 }, "Bits gained", showlegend: true);
    }
}
