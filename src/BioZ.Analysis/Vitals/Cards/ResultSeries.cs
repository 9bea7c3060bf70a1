using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Figures;

namespace BioZ.Analysis.Vitals.Cards;

/// <summary>Puts a result's traces and marks on the time axis of its run or session. Colours are counted from 0.</summary>
internal static class ResultSeries
{
    public static readonly FigureAxis Time = new("Time", "s");

    public static Series Line(string name, IEnumerable<(double X, double Y)> points, int colour = 0) =>
        new(name, [.. points], ThemeColours.Series(colour));

    /// <summary>Each colour has its own shape, so that colour alone tells no mark from another.</summary>
    public static Series Dots(string name, IEnumerable<(double X, double Y)> points, int colour = 1) =>
        Series.Markers(name, points, ThemeColours.Series(colour), (MarkerShape)colour);

    public static Series Line(this VitalsResult result, string name, IEnumerable<TracePoint> trace, int colour = 0) =>
        Line(name, trace.Select(point => (result.OriginS + point.TimeS, (double)point.Value)), colour);

    public static Series Line(this VitalsResult result, VitalRole role, int colour = 0) =>
        result.Line(role.Name(), result.Traces.GetValueOrDefault(role, []), colour);

    /// <summary>Without its mean, so that lines far apart can share an axis.</summary>
    public static Series Centred(this Series line)
    {
        var mean = line.Points.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty().Average();
        return line with { Points = [.. line.Points.Select(point => (point.X, point.Y - mean))] };
    }

    /// <summary>Dots on this line, at those of the places that it reaches.</summary>
    public static Series Marks(this Series line, string name, IEnumerable<double> places, int colour = 1)
    {
        var drawn = line.Points.Where(point => double.IsFinite(point.Y)).ToList();
        return Dots(
            name,
            places.Where(x => drawn.Count > 0 && x >= drawn[0].X && x <= drawn[^1].X)
                .Select(x => (x, drawn.MinBy(point => Math.Abs(point.X - x)).Y)),
            colour);
    }

    public static Series Marks(this VitalsResult result, Series line, string name, IEnumerable<double> timesS, int colour = 1) =>
        line.Marks(name, timesS.Select(timeS => result.OriginS + timeS), colour);

    public static string UnitOf(this VitalsResult result, VitalRole role) => result.Signals.GetValueOrDefault(role)?.Unit ?? "";
}
