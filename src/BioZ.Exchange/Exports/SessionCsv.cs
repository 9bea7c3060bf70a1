using System.Buffers;
using System.Text;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>A session as CSV, track after track. A gap has no rows, and a missing number is an empty cell.</summary>
internal static class SessionCsv
{
    /// <summary>What Excel and LibreOffice open, less the heading. The rest is cut off.</summary>
    private const int SpreadsheetRows = 1_048_575;

    private const int WriteBytes = 1 << 18;

    private delegate ReadOnlySpan<float> RowValues(RowBatch batch, int row);

    /// <summary>One row per frame, channel and tone.</summary>
    public static Task WriteImpedancesAsync(ExportJob job, Stream target) => WriteAsync(
        job.Slice, target, "source_module,frequency_hz,re_ohm,im_ohm", slice => slice.Track.Kind != TrackKind.Baseband,
        track => track.Tones.Select(tone => FormattableString.Invariant($",{Cell(tone.SourceModule)},{tone.FrequencyHz}")));

    /// <summary>One row per sample of each baseband signal.</summary>
    public static Task WriteSignalsAsync(ExportJob job, Stream target) => WriteAsync(
        job.Slice, target, "signal,unit,value", slice => slice.Track.Kind == TrackKind.Baseband,
        track => track.Columns.Select(column => $",{Cell(column.Name)},{Cell(column.Unit)}"));

    /// <summary>One row per frame and channel.</summary>
    public static Task WriteColeAsync(ExportJob job, Stream target) => WriteAsync(
        job.Slice, target, string.Join(',', ColeColumns.All.Select(column => column.Name)), ColeColumns.Suits, _ => [""],
        track =>
        {
            var (series, columns) = (new ColeColumns(track), new float[ColeColumns.All.Count]);
            return (batch, row) =>
            {
                series.Fit(batch, row, columns);
                return columns;
            };
        });

    public static async Task WriteEventsAsync(ExportJob job, Stream target)
    {
        await using var csv = new StreamWriter(target, SpreadsheetCsv.Encoding, leaveOpen: true);
        await csv.WriteAsync($"{(job.Slice.HasTimes ? "time_s,duration_s" : "spectrum")},kind,module,channel,author,text\r\n");
        foreach (var each in EventSummary.Of(job.Slice))
        {
            object?[] when = job.Slice.HasTimes ? [each.TimeS, each.DurationS] : [each.Spectrum];
            await csv.WriteAsync(
                SpreadsheetCsv.Row([.. when, each.Kind.Word(), each.Module, each.Channel, each.Author, each.Text]));
        }
    }

    /// <summary>Null if the CSV of impedances fits into a spreadsheet.</summary>
    public static string? SpreadsheetWarning(SessionSlice slice) =>
        slice.Tracks.Sum(part => part.Track.Tones.Count
            * (part.IsReduced ? Math.Round((part.ToS - part.FromS) * part.RateHz) : part.EndRow - part.FirstRow))
            is > SpreadsheetRows and var rows
            ? $"The CSV has up to {rows:N0} rows, and a spreadsheet opens only {SpreadsheetRows:N0}. "
                + "For a spreadsheet, reduce the rate or the range."
            : null;

    private static string Cell(string text) =>
        !text.StartsWith('-') && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-')
            ? text
            : SpreadsheetCsv.Cell(text);

    /// <param name="labels">The cells before the numbers, for each of the lines that one row becomes.</param>
    private static async Task WriteAsync(
        SessionSlice slice, Stream target, string heading, Func<TrackSlice, bool> isWanted,
        Func<Track, IEnumerable<string>> labels, Func<Track, RowValues>? derive = null)
    {
        var text = new ArrayBufferWriter<byte>();
        var hasElectrodes = slice.Tracks.Any(part => isWanted(part) && part.Track.Electrodes is not null);
        slice.Expect(slice.Tracks.Where(isWanted));
        text.Write(Encoding.UTF8.GetBytes(
            $"{(slice.HasTimes ? "time_s" : "spectrum")},module,channel,{heading},flags"
            + (slice.Scope.RateHz is null ? "" : ",frames")
            + (hasElectrodes ? ",drive_plus,drive_minus,sense_plus,sense_minus,scan_step\n" : "\n")));
        foreach (var part in slice.Tracks.Where(isWanted))
        {
            var (track, pins) = (part.Track, part.Track.Electrodes);
            var input = $",{Cell(track.Module)},{track.Channel}";
            var electrodes = $",{pins?.SourcePlus},{pins?.SourceMinus},{pins?.SensePlus},{pins?.SenseMinus},{track.ScanStep}";
            byte[][] cells = [.. labels(track).Select(label => Encoding.UTF8.GetBytes(input + label))];
            var lines = new CsvLines(slice, cells, hasElectrodes ? electrodes : "");
            var values = derive?.Invoke(track) ?? ((batch, row) => batch.Values(row));
            foreach (var batch in slice.Read(part))
            {
                for (var row = 0; row < batch.Rows.Count; row++)
                {
                    lines.Format(batch.Rows[row], values(batch, row), text);
                    if (text.WrittenCount >= WriteBytes)
                    {
                        await target.WriteAsync(text.WrittenMemory, slice.Cancel);
                        text.ResetWrittenCount();
                    }
                }
            }
        }

        await target.WriteAsync(text.WrittenMemory, slice.Cancel);
    }
}
