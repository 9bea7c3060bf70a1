using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Cardio.Streaming;
using BioZ.Exchange.HeartSounds;

namespace BioZ.Web.HeartSounds.Comparison;

/// <summary>The plots of a comparison.</summary>
internal static class SoundFigures
{
    private const int MaxShades = 500;

    /// <summary>Waveform and spectrogram before, then after, on one time axis and on the same scales.</summary>
    public static object BeforeAndAfter(SoundComparison comparison, DenoiseMethod method, double fromS, double toS)
    {
        var (before, after) = (Read(null), Read(method));
        var peak = 1.05 * Math.Max(1e-4, before.Levels.Concat(after.Levels).Max(Math.Abs));
        var topDb = before.ColumnsDb.Concat(after.ColumnsDb).SelectMany(column => column).Append(-100).Max();
        return new
        {
            data = new[]
            {
                Wave(before, "Before", "y", "var(--text-muted)"), Wave(after, "After", "y3", "var(--series-1)"),
                Marks(HeartSoundKind.S1, "triangle-down", "var(--series-3)"),
                Marks(HeartSoundKind.S2, "circle", "var(--series-2)"),
                Unseen("y2"), Unseen("y4"),
            },
            layout = new
            {
                showlegend = true,
                margin = new { l = 62, r = 14, t = 28, b = 42 },
                xaxis = new { title = new { text = "Time (s)" }, range = new[] { fromS, toS }, anchor = "y4" },
                yaxis = Axis("Before (full scale)", 0.78, 1, -peak, 1.2 * peak),
                yaxis2 = Axis("Before (Hz)", 0.53, 0.75, 0, SoundStretch.TopHz),
                yaxis3 = Axis("After (full scale)", 0.25, 0.47, -peak, 1.2 * peak),
                yaxis4 = Axis("After (Hz)", 0, 0.22, 0, SoundStretch.TopHz),
                images = new[] { Image(before, "y2"), Image(after, "y4") }.OfType<object>(),
                shapes = Shades(comparison.DetectorOf(method), fromS, toS),
            },
        };

        SoundStretch Read(DenoiseMethod? version) =>
            SoundStretch.Read(comparison.PathOf(SoundComparison.NameOf(version)), fromS, toS);

        // An axis is laid out only if it has a trace with a point.
        object Unseen(string yaxis) =>
            new { x = new[] { fromS }, y = new double[1], yaxis, opacity = 0, hoverinfo = "skip", showlegend = false };

        object Marks(HeartSoundKind kind, string symbol, string color)
        {
            double[] x = [.. comparison.DetectorOf(method).Sounds
                .Where(sound => sound.Kind == kind && sound.CentreS >= fromS && sound.CentreS <= toS)
                .Select(sound => sound.CentreS)];
            return new
            {
                x,
                y = x.Select(_ => 1.05 * peak),
                yaxis = "y3",
                name = kind.ToString(),
                mode = "markers",
                marker = new { symbol, color, size = 8 },
                hovertemplate = "%{x:.3f} s",
            };
        }

        // A column's and a row's values belong to their centres.
        object? Image(SoundStretch stretch, string yref) => stretch.ColumnsDb.Length == 0 ? null : new
        {
            source = SpectrogramImage.DataAddress(stretch.ColumnsDb, topDb),
            xref = "x",
            yref,
            x = fromS - 0.004,
            y = SoundStretch.TopHz + (stretch.RowStepHz / 2),
            sizex = stretch.ColumnsDb.Length * stretch.ColumnStepS,
            sizey = SoundStretch.TopHz + stretch.RowStepHz,
            sizing = "stretch",
        };
    }

    /// <summary>From each S1 to the next, where both are sure and nothing is missing between them.</summary>
    public static object HeartRate(SoundComparison comparison, DenoiseMethod method)
    {
        var beats = comparison.DetectorOf(method).Heartbeats.ToList();
        var pairs = beats.Zip(beats.Skip(1)).ToList();
        var y = pairs.ConvertAll(pair =>
            pair is ((var fromS, true, _), (var toS, true, false)) ? 60 / (toS - fromS) : (double?)null);
        return new
        {
            data = new[]
            {
                new { x = pairs.Select(pair => pair.Second.TimeS), y, mode = "lines+markers", line = new { width = 1 } },
            },
            layout = new
            {
                xaxis = new { title = new { text = "Time (s)" }, range = new[] { 0, comparison.DurationS } },
                yaxis = Axis("Beats a minute", 0, 1, (y.Min() ?? 60) - 5, (y.Max() ?? 100) + 5),
                shapes = Shades(comparison.DetectorOf(method), 0, comparison.DurationS),
            },
        };
    }

    private static object Wave(SoundStretch stretch, string name, string yaxis, string color) =>
        new { x = stretch.TimesS, y = stretch.Levels, name, yaxis, line = new { width = 1, color }, showlegend = false };

    private static object Axis(string text, double bottom, double top, double low, double high) =>
        new { title = new { text }, domain = new[] { bottom, top }, range = new[] { low, high }, exponentformat = "none" };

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

    private static List<object> Shades(HeartSoundDetector found, double fromS, double toS)
    {
        return [.. Of(found.Unusable, "Unusable", "var(--warning)"), .. Of(found.Gaps, "Gap", "var(--line-strong)")];

        IEnumerable<object> Of(IEnumerable<TimeRange> ranges, string name, string fillcolor) =>
            Visible(ranges, fromS, toS).Select((range, index) => new
            {
                type = "rect",
                yref = "paper",
                x0 = range.StartS,
                x1 = range.EndS,
                y0 = 0,
                y1 = 1,
                fillcolor,
                opacity = 0.2,
                line = new { width = 0 },
                name,
                showlegend = index == 0,
            });
    }
}
