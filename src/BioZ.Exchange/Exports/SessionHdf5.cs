using System.Globalization;
using BioZ.Formats.Hdf5;

namespace BioZ.Exchange.Exports;

/// <summary>A session as HDF5: a group for each track, with units and metadata as attributes.</summary>
internal static class SessionHdf5
{
    private const int LayoutVersion = 1;

    public static async Task WriteAsync(ExportJob job, Stream target)
    {
        var (slice, file) = (job.Slice, new Hdf5Writer());
        Describe(job, file.Root);

        // A dataset's length comes before its values, so the rows are counted first.
        slice.Expect(slice.Tracks, passes: 2);
        var group = file.Root.AddGroup("tracks");
        var tracks = slice.Tracks.Select(track => new Hdf5Track(slice, track, group)).ToList();

        // The format is written out of order, so a download is made on disk first.
        await using var spool = target.CanSeek ? null : OpenSpool(file.SeriesBytes);
        using (file.Begin(spool ?? target))
        {
            tracks.ForEach(track => track.Fill());
        }

        if (spool is not null)
        {
            spool.Position = 0;
            await spool.CopyToAsync(target, slice.Cancel);
        }
    }

    private static void Describe(ExportJob job, Hdf5Group root)
    {
        var (slice, header) = (job.Slice, job.Slice.Session.Header);
        root.Describe(
            ("bioz_layout_version", LayoutVersion), ("session_id", header.Id), ("state", job.Record.State.Word()),
            ("ended_early", job.Record.EndedEarly ? 1 : 0), ("end_cause", job.Record.Ending?.Cause.Word()),
            ("ended_by", job.Record.Ending?.Actor), ("end_reason", job.Record.Ending?.Reason),
            ("started_utc", Iso(header.StartedUtc)), ("operator", header.Operator), ("subject_code", header.Notes.SubjectCode),
            ("protocol", header.Notes.Protocol), ("notes", header.Notes.Notes), ("labels", job.Labels),
            ("software_version", header.SoftwareVersion), ("run_id", header.RunId), ("recomputed_from", header.RecomputedFrom),
            ("imported_from", header.ImportedFrom), ("first_frame_number", header.FirstFrameNumber),
            ("from_s", slice.Seconds(slice.FromS)), ("to_s", slice.Seconds(slice.ToS)),
            ("exported_utc", Iso(job.MadeUtc)), ("exported_by", job.Actor.Name));

        var modules = root.AddGroup("modules");
        foreach (var (index, module) in header.Modules.Index())
        {
            modules.AddGroup(
                $"{index + 1}", ("module", module.Id), ("identity", module.Identity), ("name", module.Name),
                ("site", module.Site),
                ("virtual", module.IsVirtual ? 1 : 0), ("clock_state", module.ClockState), ("grandmaster", module.Grandmaster));
        }

        var calibrations = root.AddGroup("calibrations");
        foreach (var used in slice.Session.Calibrations())
        {
            calibrations.AddGroup(
                $"{used.Id}", ("module", used.SerialNumber), ("channel", used.Channel), ("created_utc", Iso(used.CreatedUtc)),
                ("person", used.Person), ("method", used.Method.Word()), ("temperature_c", used.TemperatureC),
                ("status_now", job.Current(used)?.Status.Word()));
        }

        var events = root.AddGroup("events");
        if (EventSummary.Of(slice).ToList() is { Count: > 0 } all)
        {
            if (slice.HasTimes)
            {
                events.AddValues("time_s", [.. all.Select(each => each.TimeS!.Value)], ("units", "s"));
                events.AddValues("duration_s", [.. all.Select(each => each.DurationS!.Value)], ("units", "s"));
            }
            else
            {
                events.AddValues("spectrum", [.. all.Select(each => each.Spectrum ?? 0)]);
            }

            events.AddValues("kind", [.. all.Select(each => each.Kind.Word())]);
            events.AddValues("module", [.. all.Select(each => each.Module ?? "")]);
            events.AddValues("channel", [.. all.Select(each => each.Channel ?? 0)]);
            events.AddValues("author", [.. all.Select(each => each.Author ?? "")]);
            events.AddValues("text", [.. all.Select(each => each.Text)]);
        }
    }

    private static string Iso(DateTime utc) => utc.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);

    private static FileStream OpenSpool(long bytes)
    {
        // It may be the disk that a session is being recorded on.
        var folder = Path.GetTempPath();
        if (bytes > new DriveInfo(folder).AvailableFreeSpace / 2)
        {
            throw new IOException(
                $"The server's temporary folder has no room for {bytes / 1e6:0} MB. Reduce the range or the rate, "
                + "or run 'bioz sessions export' on the server.");
        }

        return new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
    }
}
