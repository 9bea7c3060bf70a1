using BioZ.Analysis;
using BioZ.Storage.Sessions;
using BioZ.Web.Plots;

namespace BioZ.Web.Review;

/// <summary>The Plotly figure of the visible time: a lane of events over one strip for each input.</summary>
internal static class TimeFigure
{
    // The style sheet lays the cursor and the selection over the same area.
    private const int LeftPx = 76, RightPx = 24, TopPx = 4, BottomPx = 42;
    private const int LanePx = 22, TitlePx = 20;
    private const int EventPlaces = 300, MostLabels = 10, LabelLetters = 24;

    public static int HeightPx(int strips) => TopPx + LanePx + BottomPx + (strips * (strips > 4 ? 95 : strips > 2 ? 110 : 150));

    public static object Read(SessionReader reader, ReviewView view)
    {
        var (visible, strips) = (view.Visible, view.Inputs().Select(input => TimeStrip.Read(reader, input, view)).ToList());
        var events = reader.Events(1000 * visible.FromS, 1000 * visible.ToS)
            .DistinctBy(each => (each.Kind == SessionEventKind.Mark, (int)(EventPlaces * visible.FractionOf(each.TimeMs / 1000))))
            .ToList();
        var marks = events.FindAll(each => each.Kind == SessionEventKind.Mark);
        double areaPx = HeightPx(strips.Count) - TopPx - BottomPx;
        var (share, hasTimes) = ((1 - (LanePx / areaPx)) / Math.Max(1, strips.Count), !reader.Header.HasNoTimeAxis);
        var (tickvals, ticktext) =
            hasTimes ? SessionTime.Ticks(visible.FromS, visible.ToS) : SessionTime.SpectrumTicks(visible.FromS, visible.ToS);

        List<object> data =
        [
            EventTrace(
                events.FindAll(each => each.Kind != SessionEventKind.Mark), "diamond", "var(--text-muted)", isLabelled: false),
            EventTrace(marks, "triangle-down", "var(--text)", marks.Count <= MostLabels),
        ];
        List<object> shapes =
            [.. Bands(marks.ConvertAll(mark => new Stretch(mark.TimeMs / 1000, mark.TimeMs / 1000)), "paper", "--text", 0.3)];
        List<object> titles = [];
        var layout = new Dictionary<string, object>
        {
            ["margin"] = new { l = LeftPx, r = RightPx, t = TopPx, b = BottomPx, autoexpand = false },
            ["dragmode"] = false,
            ["shapes"] = shapes,
            ["annotations"] = titles,
            ["yaxis"] =
                new { domain = (double[])[1 - (LanePx / areaPx), 1], range = (int[])[-1, 1], visible = false, fixedrange = true },
            ["xaxis"] = new
            {
                title = new { text = hasTimes ? "Time since the start (h:min:s)" : "Spectrum number" },
                range = (double[])[visible.FromS, visible.ToS],
                anchor = $"y{strips.Count + 1}",
                fixedrange = true,
                zeroline = false,
                tickvals,
                ticktext,
            },
        };
        foreach (var (index, strip) in strips.Index())
        {
            var (axis, track, bottom) = ($"y{index + 2}", strip.Input.Tracks[0], (strips.Count - 1 - index) * share);
            var (top, unit) = (bottom + share - (TitlePx / areaPx), Plot.Text(track.UnitOf(view.Quantity)));
            var text = track.Kind == TrackKind.Baseband ? unit : $"{view.Quantity.Symbol()} ({unit})";
            layout[$"yaxis{index + 2}"] =
                new { title = new { text }, domain = (double[])[bottom, top], fixedrange = true, nticks = 5 };
            data.AddRange(strip.Lines.GroupBy(line => line.Tone.Colour).SelectMany(lines => Traces(lines, axis, hasTimes)));
            shapes.AddRange(Bands(strip.Gaps, $"{axis} domain", "--line-strong", 0.3));
            shapes.AddRange(Bands(strip.Unusable, $"{axis} domain", "--banner", 0.4));
            shapes.AddRange(Bands(strip.Doubtful, $"{axis} domain", "--banner", 0.9, height: 0.04));
            titles.Add(Title(strip, top));
        }

        return new { data, layout, config = new { displayModeBar = false, doubleClick = false } };
    }

    private static object Title(TimeStrip strip, double y)
    {
        var tones = strip.Lines.Select(line => line.Tone).Where(tone => tone.Name != "")
            .DistinctBy(tone => (tone.Name, tone.Colour)).Take(10)
            .Select(tone => $"  <span style=\"color:{tone.Colour}\">■</span> {tone.Name}");
        var flags = strip.Flags == 0 ? "" : $"   flagged: {string.Join(", ", strip.Flags.Words())}";
        var text = $"<b>{Plot.Text(strip.Input.Title)}</b> {string.Concat(tones)}{flags}";
        return new { text, xref = "paper", yref = "paper", x = 0, y, xanchor = "left", yanchor = "bottom", showarrow = false };
    }

    /// <summary>One trace for each colour: a file's spectra may come as thousands of tracks.</summary>
    private static IEnumerable<object> Traces(IGrouping<string, TimeLine> lines, string yaxis, bool hasTimes)
    {
        var (color, names) = (lines.Key, lines.Select(line => line.Tone.Name).Distinct().ToList());
        var when = hasTimes ? " at %{x:.9~g} s" : "";
        var hovertemplate = $"%{{y:.7~g}}{when}<extra>{(names.Count == 1 ? names[0] : "")}</extra>";
        yield return new
        {
            x = lines.SelectMany(line => line.TimesS.Append(line.TimesS[^1])).SkipLast(1).ToList(),
            y = lines.SelectMany(line => line.Values.Append(null)).SkipLast(1).ToList(),
            yaxis,
            hovertemplate,
            mode = "lines",
            line = new { color, width = 1.1, simplify = false },
        };

        var dots = lines.SelectMany(line => line.Dots.Select(dot => (X: line.TimesS[dot], Y: line.Values[dot]))).ToList();
        if (dots.Count > 0)
        {
            var (x, y) = (dots.ConvertAll(dot => dot.X), dots.ConvertAll(dot => dot.Y));
            yield return new { x, y, yaxis, hovertemplate, mode = "markers", marker = new { color, size = 5 } };
        }
    }

    private static object EventTrace(List<SessionEvent> events, string symbol, string color, bool isLabelled) => new
    {
        x = events.ConvertAll(each => each.TimeMs / 1000),
        y = new int[events.Count],
        mode = isLabelled ? "markers+text" : "markers",
        text = events.ConvertAll(each => Brief(each.Text, LabelLetters)),
        hovertext = events.ConvertAll(each => $"{each.Kind}: {Brief(each.Text, 4 * LabelLetters)}"),
        hoverinfo = "text",
        textposition = "middle right",
        cliponaxis = false,
        marker = new { symbol, color, size = 8 },
    };

    private static string Brief(string text, int letters) => Plot.Text(text.Length > letters ? text[..letters] + "…" : text);

    /// <summary>One shape for all, since Plotly is slow with many. Its outline keeps the narrowest a pixel wide.</summary>
    private static IEnumerable<object> Bands(
        List<Stretch> stretches, string yref, string colour, double opacity, double height = 1) =>
        stretches.Count == 0 ? [] :
        [
            new
            {
                type = "path",
                path = string.Concat(stretches.Select(each => $"M{each.FromS:F9},0V{height}H{each.ToS:F9}V0Z")),
                xref = "x",
                yref,
                layer = "below",
                opacity,
                fillcolor = $"var({colour})",
                line = new { color = $"var({colour})", width = 1 },
            },
        ];
}
