using BioZ.Analysis.Figures;
using BioZ.Impedance.Excitation;

namespace BioZ.Web.Setup.Excitations;

/// <summary>Every input's spectrum under the limit curve.</summary>
internal static class LimitFigure
{
    // For drawing only: the share counts every line.
    private const double LeastDrawn = 0.02;
    private const double HighestDrawnHz = 2e6;
    private const int MostUnmeasured = 1500;

    public static Figure Of(IReadOnlyList<InputPicture> inputs)
    {
        var measured = inputs.SelectMany((picture, index) => picture.Measured.OrderBy(tone => tone.FrequencyHz)
            .Select((tone, rank) => (
                Tone: tone, Text: $"{picture.Title}: {tone}", SizePx: picture.Measured.Count > 12 ? 5 : 9,
                Colour: ThemeColours.Series(picture.Input.Tones.Count > 0 ? rank : index)))).ToList();
        var others = inputs.SelectMany(Unmeasured).OrderByDescending(tone => tone.CurrentA).Take(MostUnmeasured).ToList();
        var topHz = measured.Select(point => point.Tone).Concat(others).Select(tone => tone.FrequencyHz).Append(1e6).Max();
        double[] cornersHz = [800, 1e3, 100e3, 1.25 * topHz];
        Series[] series =
        [
            new("Limit for one tone alone", [.. cornersHz.Zip(cornersHz.Select(PatientCurrentLimit.AmperesRmsAt))],
                ThemeColour.Danger),
            Series.Markers("Sent, not measured", others.Select(Place), ThemeColour.Faint, MarkerShape.Ring)
                with { MarkerSizePx = 4 },
            .. measured.GroupBy(point => (point.Colour, point.SizePx)).Select(alike =>
                Series.Markers("", alike.Select(point => Place(point.Tone)), alike.Key.Colour) with
                {
                    MarkerSizePx = alike.Key.SizePx,
                    Details = [.. alike.Select(point => point.Text)],
                }),
        ];
        return new Figure(
            "The current at each frequency, under the limit curve", FigureAxis.Frequency,
            new("Current", "A rms", AxisScale.Logarithmic), series)
        { HasLegend = true };
    }

    private static (double X, double Y) Place(Tone tone) => (tone.FrequencyHz, tone.CurrentA);

    private static IEnumerable<Tone> Unmeasured(InputPicture picture)
    {
        var lines = (picture.Waveform?.LimitTones ?? []).Where(tone => tone.FrequencyHz <= HighestDrawnHz).ToList();
        var leastA = LeastDrawn * lines.Select(tone => tone.CurrentA).DefaultIfEmpty().Max();
        return lines.Where(tone => tone.CurrentA >= leastA)
            .ExceptBy(picture.Measured.Select(tone => tone.FrequencyHz), tone => tone.FrequencyHz);
    }
}
