using System.Buffers;
using System.Globalization;
using System.Text;
using BioZ.Storage.Sessions;
using BioZ.Web.Audit;

namespace BioZ.Web.Sessions.Exports;

/// <summary>A session as CSV, track after track. A gap has no rows, and a missing number is an empty cell.</summary>
internal static class SessionCsv
{
    private const int MaxNumberLength = 48;

    private delegate ReadOnlySpan<float> RowValues(RowBatch batch, int row);

    /// <summary>One row per frame, channel and tone.</summary>
    public static Task WriteImpedancesAsync(ExportJob job, Stream target) => WriteAsync(
        job.Slice, target, "source_module,frequency_hz,re_ohm,im_ohm", slice => slice.Track.Kind != TrackKind.Baseband,
        track => track.Tones.Select(tone => FormattableString.Invariant($",{Cell(tone.SourceModule)},{tone.FrequencyHz}")));

    /// <summary>One row per sample of each baseband signal.</summary>
    public static Task WriteSignalsAsync(ExportJob job, Stream target) => WriteAsync(
        job.Slice, target, "signal,unit,value", slice => slice.Track.Kind == TrackKind.Baseband,
        track => [$",{Cell(track.Signal)},{Cell(track.Unit)}"]);

    /// <summary>One row per frame and channel.</summary>
    public static Task WriteColeAsync(ExportJob job, Stream target) => WriteAsync(
        job.Slice, target, string.Join(',', ColeSeries.Columns.Select(column => column.Name)), ColeSeries.Suits, _ => [""],
        track =>
        {
            var (series, columns) = (new ColeSeries(track), new float[ColeSeries.Columns.Count]);
            return (batch, row) =>
            {
                series.Fit(batch, row, columns);
                return columns;
            };
        });

    public static async Task WriteEventsAsync(ExportJob job, Stream target)
    {
        await using var csv = new StreamWriter(target, SpreadsheetCsv.Encoding, leaveOpen: true);
        await csv.WriteAsync("time_s,duration_s,kind,module,channel,author,text\r\n");
        foreach (var each in job.Slice.Events.Select(EventSummary.Of))
        {
            await csv.WriteAsync(SpreadsheetCsv.Row(
                each.TimeS, each.DurationS, each.Kind.Word(), each.Module, each.Channel, each.Author, each.Text));
        }
    }

    private static string Cell(string text) =>
        !text.StartsWith('-') && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-')
            ? text
            : SpreadsheetCsv.Cell(text);

    /// <param name="labels">The cells before the numbers, for each of the lines that one row becomes.</param>
    private static async Task WriteAsync(
        SessionSlice slice, Stream target, string heading, Func<TrackSlice, bool> isWanted,
        Func<Track, IEnumerable<string>> labels, Func<Track, RowValues>? derive = null)
    {
        var countsFrames = slice.Scope.RateHz is not null;
        var text = new ArrayBufferWriter<byte>();
        slice.Expect(slice.Tracks.Where(isWanted));
        heading = $"time_s,module,channel,{heading},flags{(countsFrames ? ",frames" : "")}\n";
        await target.WriteAsync(Encoding.UTF8.GetBytes(heading), slice.Cancel);
        foreach (var part in slice.Tracks.Where(isWanted))
        {
            var input = $",{Cell(part.Track.Module)},{part.Track.Channel}";
            byte[][] cells = [.. labels(part.Track).Select(label => Encoding.UTF8.GetBytes(input + label))];
            var values = derive?.Invoke(part.Track) ?? ((batch, row) => batch.Values(row));
            foreach (var batch in slice.Read(part))
            {
                text.ResetWrittenCount();
                Format(batch, values, cells, countsFrames, text);
                await target.WriteAsync(text.WrittenMemory, slice.Cancel);
            }
        }
    }

    private static void Format(
        RowBatch batch, RowValues valuesOf, byte[][] labels, bool countsFrames, ArrayBufferWriter<byte> text)
    {
        Span<byte> time = stackalloc byte[MaxNumberLength];
        var (described, ending) = ((FrameQuality.Missing, 0), Array.Empty<byte>());
        for (var index = 0; index < batch.Rows.Count; index++)
        {
            var row = batch.Rows[index];
            row.TimeS.TryFormat(time, out var timeLength, "0.000######", CultureInfo.InvariantCulture);
            if ((row.Quality, row.Frames) != described)
            {
                described = (row.Quality, row.Frames);
                ending = Encoding.UTF8.GetBytes(
                    $",{string.Join(' ', row.Quality.Words())}{(countsFrames ? $",{row.Frames}" : "")}\n");
            }

            var values = valuesOf(batch, index);
            var perLine = values.Length / labels.Length;
            for (var line = 0; line < labels.Length; line++)
            {
                text.Write(time[..timeLength]);
                text.Write(labels[line]);
                foreach (var value in values.Slice(line * perLine, perLine))
                {
                    var room = text.GetSpan(MaxNumberLength);
                    room[0] = (byte)',';
                    var length = 0;
                    _ = float.IsFinite(value) && value.TryFormat(room[1..], out length, provider: CultureInfo.InvariantCulture);
                    text.Advance(1 + length);
                }

                text.Write(ending);
            }
        }
    }
}
