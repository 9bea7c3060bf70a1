using BioZ.Analysis;
using BioZ.Analysis.Figures;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Review;

/// <summary>What one input shows of the visible time.</summary>
/// <param name="Gaps">Where rows are missing. One shorter than a bin is widened to that bin.</param>
/// <param name="Unusable">Where flags say that the values do not describe the load.</param>
/// <param name="Doubtful">Where other flags are raised that the whole session's labels do not cover.</param>
internal sealed record TimeStrip(
    SessionInput Input, List<Series> Lines, List<Stretch> Gaps, List<Stretch> Unusable, List<Stretch> Doubtful,
    FrameQuality Flags)
{
    private const int Bins = 1400;
    private const int MostDottedRows = 200;
    private const int MostTones = 8;
    private const FrameQuality Spoiling = FrameQuality.Unusable & ~FrameQuality.Missing;
    private const FrameQuality Warning =
        FrameQuality.Unsynchronised | FrameQuality.OutsideTemperature | FrameQuality.PhaseUncertain;

    public static TimeStrip Read(SessionReader reader, SessionInput input, ReviewView view)
    {
        var (visible, lines) = (view.Visible, new List<Series>());
        var stretches = new List<(Stretch Time, FrameQuality Quality)>();
        var phases = new TransferPhases(reader, visible.FromS, visible.ToS);
        foreach (var track in input.Tracks)
        {
            var tones = track.Plotted(view.ToneHz, MostTones);

            // One row beyond each end, so that the line runs to the edge.
            var (fromRow, toRow) = (reader.RowAt(track, visible.FromS), reader.RowFrom(track, visible.ToS) + 1);
            var envelopes = reader.Envelopes(track, [.. tones.Select(tone => (tone.Index, view.Quantity))], fromRow, toRow, Bins);
            if (track.Kind == TrackKind.Transfer && view.Quantity != TrackQuantity.Magnitude)
            {
                envelopes = [.. tones.Zip(envelopes, (tone, bins) => Withholding(bins, phases, track, tone.Index))];
                stretches.AddRange(envelopes.Skip(1).SelectMany(bins => bins).Select(bin => Timed(reader, track, bin)));
            }

            if (envelopes[0].Count > 0)
            {
                var style = toRow - fromRow <= MostDottedRows ? SeriesStyle.LineAndMarkers : SeriesStyle.Line;
                lines.AddRange(tones.Zip(envelopes, (tone, bins) => new Series(
                    tone.NameIn(view.Session), Thinning.Of(reader, track, bins), tone.Colour, style)
                { MarkerSizePx = 5 }));
                stretches.AddRange(envelopes[0].Select(bin => Timed(reader, track, bin)));
            }
        }

        stretches.Sort((one, other) => one.Time.FromS.CompareTo(other.Time.FromS));
        List<Stretch> Where(Func<FrameQuality, bool> holds) =>
            Joined(stretches.Where(each => holds(each.Quality)).Select(each => each.Time));
        var gaps = Between(Where(quality => !quality.HasFlag(FrameQuality.Missing)), visible);
        return new TimeStrip(
            input, lines, gaps.FindAll(gap => gap.FromS < view.Session.CommonEndS - 1e-8),
            Where(quality => (quality & Spoiling) != 0), Where(quality => (quality & Warning) != 0),
            stretches.Aggregate(FrameQuality.None, (flags, each) => flags | each.Quality) & (Spoiling | Warning));
    }

    private static (Stretch Time, FrameQuality Quality) Timed(ITrackReader reader, Track track, EnvelopeBin bin)
    {
        var (fromS, toS) = reader.TimesOf(track, bin);

        // Nothing is missing before a first row that lies within a row's length of the session's start.
        var reachS = track.Axis == TrackAxis.Stamped ? track.StampReachS : 0;
        return (new Stretch(bin.FirstRow == 0 && fromS <= track.OffsetS + reachS ? 0 : fromS, toS + reachS), bin.Quality);
    }

    /// <summary>The bins, flagged and without values where the clocks leave the tone's phase uncertain.</summary>
    private static List<EnvelopeBin> Withholding(IReadOnlyList<EnvelopeBin> bins, TransferPhases phases, Track track, int tone) =>
        [.. bins.Select(bin =>
            bin.IsGap || TransferPhases.FlagOf(phases.Degrees(track, bin.FirstRow, bin.EndRow, bin.Quality)[tone]) == 0
                ? bin
                : bin with { Min = float.NaN, Max = float.NaN, Quality = bin.Quality | FrameQuality.PhaseUncertain })];

    private static List<Stretch> Joined(IEnumerable<Stretch> ordered)
    {
        var joined = new List<Stretch>();
        foreach (var next in ordered)
        {
            if (joined.Count > 0 && next.FromS <= joined[^1].ToS)
            {
                joined[^1] = joined[^1] with { ToS = Math.Max(next.ToS, joined[^1].ToS) };
            }
            else
            {
                joined.Add(next);
            }
        }

        return joined;
    }

    private static List<Stretch> Between(List<Stretch> present, Stretch visible) =>
    [
        .. present.Select(each => each.ToS).Prepend(visible.FromS)
            .Zip(present.Select(each => each.FromS).Append(visible.ToS), (fromS, toS) => new Stretch(fromS, toS))
            .Where(gap => gap.LengthS > 1e-8),
    ];
}
