using BioZ.Analysis;
using BioZ.Analysis.Figures;
using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Cardio.Streaming;
using BioZ.Exchange.HeartSounds;

namespace BioZ.Web.HeartSounds.Comparison;

/// <summary>The plots of a comparison.</summary>
internal static class SoundFigures
{
    /// <summary>From the darkest to the brightest level of a spectrogram.</summary>
    public const double SpanDb = 60;

    private const int MaxShades = 500;

    /// <summary>Waveform and spectrogram before, then after, on one time axis and on the same scales.</summary>
    public static Figure BeforeAndAfter(SoundComparison comparison, DenoiseMethod method, double fromS, double toS)
    {
        var (before, after, found) = (Read(null), Read(method), comparison.DetectorOf(method));
        var peak = 1.05 * before.Wave.Concat(after.Wave).Select(point => Math.Abs(point.Y)).Append(1e-4).Max();
        var topDb = before.ColumnsDb.Concat(after.ColumnsDb).SelectMany(column => column).Append(-100).Max();
        var shades = Shades(found, fromS, toS);
        return new Figure(
            "Waveforms and spectrograms", new FigureAxis("Time", "s") { Range = (fromS, toS) },
            [
                Wave("Before", new Series("", before.Wave, ThemeColour.Muted)),
                Spectrogram("Before", before),
                Wave(
                    "After", new Series("", after.Wave), Marks(HeartSoundKind.S1, ThemeColour.Series3, MarkerShape.TriangleDown),
                    Marks(HeartSoundKind.S2, ThemeColour.Series2, MarkerShape.Circle)),
                Spectrogram("After", after),
            ])
        { HasLegend = true };

        SoundStretch Read(DenoiseMethod? version) =>
            SoundStretch.Read(comparison.PathOf(SoundComparison.NameOf(version)), fromS, toS);

        FigurePanel Wave(string name, params Series[] series) =>
            new(new(name, "full scale") { Range = (-peak, 1.2 * peak) }, series) { Shadings = shades };

        Series Marks(HeartSoundKind kind, ThemeColour colour, MarkerShape shape)
        {
            var sounds = found.Sounds
                .Where(sound => sound.Kind == kind && sound.CentreS >= fromS && sound.CentreS <= toS).ToList();
            return Series.Markers($"{kind}", sounds.Select(sound => (sound.CentreS, 1.05 * peak)), colour, shape) with
            {
                MarkerSizePx = 8,
                Details = sounds.ConvertAll(sound => $"{kind} at {sound.CentreS:0.000} s"),
            };
        }

        // A column's and a row's values belong to their centres.
        FigurePanel Spectrogram(string name, SoundStretch stretch) => new(new(name, "Hz") { Range = (0, SoundStretch.TopHz) })
        {
            HeatMap = stretch.ColumnsDb.Length == 0 ? null : new HeatMap(
                stretch.ColumnsDb, (fromS - 0.004, fromS - 0.004 + (stretch.ColumnsDb.Length * stretch.ColumnStepS)),
                (-stretch.RowStepHz / 2, SoundStretch.TopHz + (stretch.RowStepHz / 2)), (topDb - SpanDb, topDb)),
            Shadings = shades,
        };
    }

    /// <summary>From each S1 to the next, where both are sure and nothing is missing between them.</summary>
    public static Figure HeartRate(SoundComparison comparison, DenoiseMethod method)
    {
        var beats = comparison.DetectorOf(method).Heartbeats.ToList();
        var points = beats.Zip(beats.Skip(1)).Select(pair => (
            X: pair.Second.TimeS,
            Y: pair is ((var fromS, true, _), (var toS, true, false)) ? 60 / (toS - fromS) : double.NaN)).ToList();
        var rates = points.Select(point => point.Y).Where(double.IsFinite).ToList();
        var panel = new FigurePanel(
            new("Beats a minute") { Range = rates.Count > 0 ? (rates.Min() - 5, rates.Max() + 5) : (55, 105) },
            new Series("", points, Style: SeriesStyle.LineAndMarkers) { MarkerSizePx = 6 })
        { Shadings = Shades(comparison.DetectorOf(method), 0, comparison.DurationS) };
        return new Figure("Heart rate from beat to beat", new("Time", "s") { Range = (0, comparison.DurationS) }, [panel])
        {
            HasLegend = false,
        };
    }

    /// <summary>Joins ranges that a screen could not show apart, since a damaged file may have millions.</summary>
    internal static List<TimeRange> Visible(IEnumerable<TimeRange> ranges, double fromS, double toS)
    {
        List<TimeRange> shown = [];
        foreach (var range in ranges.Where(range => range.EndS > fromS && range.StartS < toS))
        {
            if (shown is [.., var last] && range.StartS - last.EndS < (toS - fromS) / MaxShades)
            {
                shown[^1] = last with { EndS = range.EndS };
            }
            else
            {
                shown.Add(range);
            }
        }

        return shown;
    }

    private static Shading[] Shades(HeartSoundDetector found, double fromS, double toS)
    {
        return [Of(found.Unusable, "Unusable", ThemeColour.Flagged), Of(found.Gaps, "Gap", ThemeColour.Faint)];

        Shading Of(IEnumerable<TimeRange> ranges, string name, ThemeColour colour) =>
            new(name, colour, Visible(ranges, fromS, toS).ConvertAll(range => new Stretch(range.StartS, range.EndS)));
    }
}
