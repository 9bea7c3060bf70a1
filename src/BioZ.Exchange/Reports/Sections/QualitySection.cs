using BioZ.Analysis;
using BioZ.Exchange.Exports;
using BioZ.Impedance;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>The marks, what is missing or flagged, and what happened along the way.</summary>
internal static class QualitySection
{
    private const int MaxTrackRows = 20;
    private const int MaxEventRows = 40;

    public static IEnumerable<ReportPart> Parts(ReportSource source)
    {
        var events = EventSummary.Of(source.Slice).Where(each => each.Kind != SessionEventKind.Settings)
            .ToLookup(each => each.Kind == SessionEventKind.Mark);
        var marks = events[true].Index().ToList();
        static string Seconds(double? seconds) => seconds is { } known ? Words.Seconds(known) : "";
        return
        [
            .. marks.Count > 0 ? [new Heading("Marks")] : Array.Empty<ReportPart>(),
            .. Listing.Of(["No.", source.Slice.HasTimes ? "Time" : "Spectrum", "By", "Mark"], marks, mark =>
                [$"{mark.Index + 1}", $"{Seconds(mark.Item.TimeS)}{mark.Item.Spectrum}", mark.Item.Author ?? "", mark.Item.Text]),
            new Heading("Data quality"),
            .. Counts(source),
            new Paragraph(
                "Absent frames, lost or left out in a pause, are never filled in. A frame is unusable if it is clipped, "
                + $"in a surge, settling, or has a lead or its source off. {Conditions(source)}"
                + (source.Tracks.Any(each => each.Track.RowWord() != "frames") ? " A sweep or pattern counts as one frame." : "")
                + (events[false].Any() ? "" : " No gap, pause, alarm, surge or clock event was recorded.")),
            .. Listing.Of(
                ["Time", "Length", "Kind", "Module", "What happened"], [.. events[false]],
                each =>
                [
                    Seconds(each.TimeS), each.DurationS > 0 ? Seconds(each.DurationS) : "", $"{each.Kind}", each.Module ?? "",
                    each.Text,
                ],
                MaxEventRows),
        ];
    }

    /// <summary>A frame is a millisecond of one input.</summary>
    public static long LostFrames(SessionSlice slice) => (long)Math.Round(slice.Events
        .Where(happened => happened.Kind == SessionEventKind.Gap)
        .Sum(gap => Math.Min(gap.TimeMs + gap.DurationMs, 1000 * (slice.Scope.ToS ?? double.PositiveInfinity))
            - Math.Max(gap.TimeMs, 1000 * slice.FromS)));

    /// <summary>A scan is one row. Of many tracks, only the total and those with the most amiss are listed.</summary>
    private static IEnumerable<ReportPart> Counts(ReportSource source)
    {
        static long Amiss(TrackSummary track) => track.MissingFrames + track.Frames - track.UsableFrames;
        var groups = source.Tracks
            .GroupBy(each => (each.Track.Module, each.Track.Channel, each.Track.ScanStep is null ? each.Track.Id : (int?)null))
            .Select(group => group.ToList()).ToList();
        var areMany = groups.Count > MaxTrackRows;
        var shown = areMany
            ? groups.Where(group => group.Sum(Amiss) > 0).OrderByDescending(group => group.Sum(Amiss)).Take(MaxTrackRows)
            : groups;
        yield return new Table(
            ["Track", "Span", "Frames with flags", "Stored", "Absent", "Unusable"],
            [
                .. areMany ? [Row(source, $"All {Words.Count(groups.Count)} tracks", source.Tracks)] : Array.Empty<string[]>(),
                .. shown.Select(group => Row(source, source.NameOf(group[0].Track), group)),
            ],
            TextColumns: 3);
        if (areMany)
        {
            yield return new Paragraph(
                $"Tracks with absent or unusable frames: {Words.Count(groups.Count(group => group.Sum(Amiss) > 0))}. "
                + $"Up to {MaxTrackRows} are listed, the worst first.");
        }
    }

    private static string[] Row(ReportSource source, string name, IReadOnlyList<TrackSummary> tracks)
    {
        var (fromS, toS) = (tracks.Min(each => each.Part.FromS), tracks.Max(each => each.Part.ToS));
        var frames = tracks.Sum(each => each.Frames);
        var flags = Enum.GetValues<FrameQuality>().Where(flag => ushort.IsPow2((ushort)flag))
            .Select(flag => (Word: flag.Words().Single(), Frames: tracks.Sum(each => each.FramesWith(flag))))
            .Where(each => each.Frames > 0)
            .Select(each => $"{each.Word}: {(each.Frames == frames ? "all" : Words.Count(each.Frames))}");

        // Between a file's spectra of one kind lie those of other kinds, and none is absent.
        return
        [
            name, source.Slice.HasTimes ? $"{Words.Seconds(fromS)} to {Words.Seconds(toS)}" : $"Spectra {fromS + 1:0} to {toS:0}",
            string.Join(", ", flags.DefaultIfEmpty("None")), Words.Count(frames),
            Words.Count(source.Slice.HasTimes ? tracks.Sum(each => each.MissingFrames) : 0),
            Words.Count(frames - tracks.Sum(each => each.UsableFrames)),
        ];
    }

    private static string Conditions(ReportSource source) =>
        source.Header.Modules.Count == 0 || source.Header.IsBenchSample || source.Tracks.Count == 0
            ? ""
            : $"Module temperatures were from {Words.Fixed(source.Tracks.Min(track => track.TemperatureC.Least), 1)} "
                + $"to {Words.Fixed(source.Tracks.Max(track => track.TemperatureC.Most), 1)} °C. "
                + "The largest clock offset that a module reported "
                + $"was {Quantity.Format(source.Tracks.Max(track => track.ClockOffsetNs.Most) / 1e9, "s", 3)}.";
}
