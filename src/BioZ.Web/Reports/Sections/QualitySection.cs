using BioZ.Impedance;
using BioZ.Storage.Sessions;
using BioZ.Web.Sessions.Exports;

namespace BioZ.Web.Reports.Sections;

/// <summary>The marks, what is missing or flagged, and what happened along the way.</summary>
internal static class QualitySection
{
    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        var events = source.Slice.Events.Where(happened => happened.Kind != SessionEventKind.Settings).Select(EventSummary.Of)
            .ToLookup(each => each.Kind == SessionEventKind.Mark);
        var marks = events[true].Index().ToList();
        return
        [
            .. marks.Count > 0 ? [new Heading("Marks")] : Array.Empty<ReportPart>(),
            .. Listing.Of(["No.", "Time", "By", "Mark"], marks, mark =>
                [$"{mark.Index + 1}", Words.Seconds(mark.Item.TimeS), mark.Item.Author ?? "", mark.Item.Text]),
            new Heading("Data quality"),
            new Table(
                ["Track", "Span", "Frames with flags", "Stored", "Absent", "Unusable"],
                [.. source.Tracks.Select(track => new[]
                {
                    source.NameOf(track.Track), $"{Words.Seconds(track.Part.FromS)} to {Words.Seconds(track.Part.ToS)}",
                    Flags(track),
                    Words.Count(track.Frames), Words.Count(track.MissingFrames), Words.Count(track.Frames - track.UsableFrames),
                })],
                TextColumns: 3),
            new Paragraph(
                "Absent frames, lost or left out in a pause, are never filled in. A frame is unusable if it is clipped, "
                + $"in a surge, settling, or has a lead or its source off. {Conditions(source)}"
                + (events[false].Any() ? "" : " No gap, pause, alarm, surge or clock event was recorded.")),
            .. Listing.Of(["Time", "Length", "Kind", "Module", "What happened"], [.. events[false]], each =>
            [
                Words.Seconds(each.TimeS), each.DurationS > 0 ? Words.Seconds(each.DurationS) : "", $"{each.Kind}",
                each.Module ?? "", each.Text,
            ]),
        ];
    }

    /// <summary>A frame is a millisecond of one input.</summary>
    public static long LostFrames(SessionSlice slice) => (long)Math.Round(slice.Events
        .Where(happened => happened.Kind == SessionEventKind.Gap)
        .Sum(gap => Math.Min(gap.TimeMs + gap.DurationMs, 1000 * (slice.Scope.ToS ?? double.PositiveInfinity))
            - Math.Max(gap.TimeMs, 1000 * slice.FromS)));

    private static string Flags(TrackSummary track) => string.Join(", ", Enum.GetValues<FrameQuality>()
        .Where(flag => ushort.IsPow2((ushort)flag)).Select(flag => (Word: flag.Words().Single(), Frames: track.FramesWith(flag)))
        .Where(each => each.Frames > 0)
        .Select(each => $"{each.Word}: {(each.Frames == track.Frames ? "all" : Words.Count(each.Frames))}")
        .DefaultIfEmpty("None"));

    private static string Conditions(ReportSource source) => source.Header.Modules.Count == 0 || source.Tracks.Count == 0
        ? ""
        : $"Module temperatures were from {Words.Fixed(source.Tracks.Min(track => track.TemperatureC.Least), 1)} "
            + $"to {Words.Fixed(source.Tracks.Max(track => track.TemperatureC.Most), 1)} °C. "
            + "The largest clock offset that a module reported "
            + $"was {Quantity.Format(source.Tracks.Max(track => track.ClockOffsetNs.Most) / 1e9, "s", 3)}.";
}
