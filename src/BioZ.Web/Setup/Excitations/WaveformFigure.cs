using BioZ.Analysis.Figures;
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

    public static Figure Of(InputPicture picture)
    {
        Figure Draw(FigureAxis y, IReadOnlyList<(double, double)> points, SeriesStyle style) => new(
            $"The excitation of {picture.Title} against time", new("Time", "s"), y,
            new Series("", points, ThemeColour.Accent, style));
        if (picture.Input.Sweep is { } sweep)
        {
            var steps = Held([.. picture.Measured.Select(tone => tone.FrequencyHz)], FrameS * sweep.Timing.AllowedFrames());
            return Draw(FigureAxis.Frequency with { Name = "Frequency of the sine" }, steps, SeriesStyle.Steps);
        }

        var current = new FigureAxis("Current", "A");
        if (picture.Waveform is not { } wave)
        {
            return Draw(current, AroundPeak(picture.Input.Tones), SeriesStyle.Line);
        }

        var (cycles, valueS) =
            (wave.Spec is { FrequencyHz: { } hertz, EndHz: null } ? (int)(hertz / 1000) : 1, FrameS / wave.Amperes.Length);
        var amperes = Array.ConvertAll(
            wave.Amperes[..(wave.Amperes.Length / cycles * Math.Min(cycles, PeriodsShown))].ToArray(), value => (double)value);
        return amperes.Length <= MostPoints
            ? Draw(current, Held(amperes, valueS), SeriesStyle.Steps)
            : Draw(current, Thinning.Of(Held(amperes, valueS), MostPoints / 2), SeriesStyle.Line);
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
}
