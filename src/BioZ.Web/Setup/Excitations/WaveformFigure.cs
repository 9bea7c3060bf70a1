using BioZ.Impedance.Excitation;

namespace BioZ.Web.Setup.Excitations;

/// <summary>One input's excitation against time.</summary>
internal static class WaveformFigure
{
    private const double FrameS = 1e-3;
    private const int MostPoints = 3000;
    private const int PeriodsShown = 3;

    // A whole frame of a multisine would be a solid block, so a stretch around its peak is drawn.
    private const int MultisinePeriodsShown = 25;
    private const int PointsPerPeriod = 24;
    private const int MostSamples = 48_000;

    public static object Of(InputPicture picture)
    {
        if (picture.Input.Sweep is { } sweep)
        {
            var stepS = FrameS * sweep.Timing.AllowedFrames();
            return Draw(
                Held([.. picture.Measured.Select(tone => tone.FrequencyHz)], stepS), "hv",
                new { title = new { text = "Frequency of the sine (Hz)" }, type = "log", dtick = 1, minexponent = 1 });
        }

        var current = new { title = new { text = "Current (A)" }, minexponent = 1 };
        if (picture.Waveform is not { } wave)
        {
            return Draw(AroundPeak(picture.Input.Tones), "linear", current);
        }

        var (cycles, valueS) =
            (wave.Spec is { FrequencyHz: { } hertz, EndHz: null } ? (int)(hertz / 1000) : 1, FrameS / wave.Amperes.Length);
        var amperes = Array.ConvertAll(
            wave.Amperes[..(wave.Amperes.Length / cycles * Math.Min(cycles, PeriodsShown))].ToArray(), value => (double)value);
        return amperes.Length <= MostPoints
            ? Draw(Held(amperes, valueS), "hv", current)
            : Draw(Extremes(amperes, valueS), "linear", current);
    }

    private static List<(double TimeS, double Value)> AroundPeak(IReadOnlyList<Tone> tones)
    {
        var cycles = tones.Max(tone => tone.CyclesPerFrame());
        var amperes = Multisine.Sample(tones, (int)Math.Clamp(PointsPerPeriod * (long)cycles, 600, MostSamples));
        var periods = tones.Count == 1 ? PeriodsShown : MultisinePeriodsShown;
        var count = Math.Clamp(periods * amperes.Length / cycles, PointsPerPeriod, amperes.Length);
        var peak = tones.Count == 1 ? 0 : amperes.Index().MaxBy(each => Math.Abs(each.Item)).Index;
        return [.. Enumerable.Range(Math.Clamp(peak - (count / 2), 0, amperes.Length - count), count)
            .Select(step => (FrameS * step / amperes.Length, amperes[step]))];
    }

    // The last value is there twice, so that its step has a width.
    private static List<(double TimeS, double Value)> Held(double[] values, double stepS) =>
        [.. values.Append(values[^1]).Select((value, step) => (step * stepS, value))];

    // The least and the greatest of each stretch, so that no peak is lost.
    private static List<(double TimeS, double Value)> Extremes(double[] values, double stepS) =>
        [.. values.Index().Chunk((2 * values.Length / MostPoints) + 1)
            .SelectMany(stretch => new[] { stretch.MinBy(each => each.Item), stretch.MaxBy(each => each.Item) }.Order())
            .Select(each => (each.Index * stepS, each.Item))];

    private static object Draw(List<(double TimeS, double Value)> points, string shape, object yaxis) => new
    {
        data = new[]
        {
            new
            {
                mode = "lines", hoverinfo = "skip", line = new { color = "var(--accent)", width = 1, shape, simplify = false },
                x = points.Select(point => (float)point.TimeS), y = points.Select(point => (float)point.Value),
            },
        },
        layout = new { xaxis = new { title = new { text = "Time (s)" }, minexponent = 1 }, yaxis },
    };
}
