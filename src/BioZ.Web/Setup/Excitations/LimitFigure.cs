using BioZ.Impedance.Excitation;
using BioZ.Web.Live;
using BioZ.Web.Plots;

namespace BioZ.Web.Setup.Excitations;

/// <summary>Every input's spectrum under the limit curve.</summary>
internal static class LimitFigure
{
    // For drawing only: the share counts every line.
    private const double LeastDrawn = 0.02;
    private const double HighestDrawnHz = 2e6;
    private const int MostUnmeasured = 1500;

    public static object Of(IReadOnlyList<InputPicture> inputs)
    {
        var measured = inputs.SelectMany((picture, index) => picture.Measured.OrderBy(tone => tone.FrequencyHz)
            .Select((tone, rank) => (
                Tone: tone, Text: Plot.Text($"{picture.Title}: {tone}"), Size: picture.Measured.Count > 12 ? 5 : 9,
                Colour: LiveSelection.ToneColour(picture.Input.Tones.Count > 0 ? rank : index)))).ToList();
        var others = inputs.SelectMany(Unmeasured).OrderByDescending(tone => tone.CurrentA).Take(MostUnmeasured).ToList();
        var topHz = measured.Select(point => point.Tone).Concat(others).Select(tone => tone.FrequencyHz).Append(1e6).Max();
        double[] cornersHz = [800, 1e3, 100e3, 1.25 * topHz];
        return new
        {
            data = new object[]
            {
                new
                {
                    name = "Limit for one tone alone", mode = "lines", hoverinfo = "skip",
                    x = cornersHz, y = cornersHz.Select(PatientCurrentLimit.AmperesRmsAt),
                    line = new { color = "var(--danger)", width = 1.5 },
                },
                new
                {
                    name = "Sent, not measured", mode = "markers", hoverinfo = "skip", showlegend = others.Count > 0,
                    x = others.Select(tone => tone.FrequencyHz), y = others.Select(tone => tone.CurrentA),
                    marker = new { size = 4, symbol = "circle-open", color = "var(--line-strong)" },
                },
                new
                {
                    mode = "markers", hoverinfo = "text", showlegend = false, text = measured.Select(point => point.Text),
                    x = measured.Select(point => point.Tone.FrequencyHz), y = measured.Select(point => point.Tone.CurrentA),
                    marker = new
                    {
                        size = measured.Select(point => point.Size), color = measured.Select(point => point.Colour),
                        opacity = 1, line = new { width = 0 },
                    },
                },
            },
            layout = new
            {
                showlegend = true,
                xaxis = new { title = new { text = "Frequency (Hz)" }, type = "log", dtick = 1, minexponent = 1 },
                yaxis = new { title = new { text = "Current (A rms)" }, type = "log", dtick = 1, minexponent = 1 },
            },
        };
    }

    private static IEnumerable<Tone> Unmeasured(InputPicture picture)
    {
        var lines = (picture.Waveform?.LimitTones ?? []).Where(tone => tone.FrequencyHz <= HighestDrawnHz).ToList();
        var leastA = LeastDrawn * lines.Select(tone => tone.CurrentA).DefaultIfEmpty().Max();
        return lines.Where(tone => tone.CurrentA >= leastA)
            .ExceptBy(picture.Measured.Select(tone => tone.FrequencyHz), tone => tone.FrequencyHz);
    }
}
