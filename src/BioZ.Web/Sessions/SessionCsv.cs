using System.Buffers;
using System.Globalization;
using System.Text;
using BioZ.Storage.Sessions;
using BioZ.Web.Audit;

namespace BioZ.Web.Sessions;

/// <summary>A session as CSV, track after track, in flat memory. A gap has no rows.</summary>
internal static class SessionCsv
{
    private const int MaxNumberLength = 32;

    /// <summary>One row per frame, channel and tone.</summary>
    public static Task WriteImpedancesAsync(SessionReader session, Stream target, CancellationToken cancel) => WriteAsync(
        session, target, "time_s,module,channel,source_module,frequency_hz,re_ohm,im_ohm,flags\n", track => track.Kind != TrackKind.Baseband,
        track => track.Tones.Select(tone => $",{Cell(track.Module)},{track.Channel},{Cell(tone.SourceModule)},{tone.FrequencyHz}"), cancel);

    /// <summary>One row per sample of each baseband signal.</summary>
    public static Task WriteSignalsAsync(SessionReader session, Stream target, CancellationToken cancel) => WriteAsync(
        session, target, "time_s,module,channel,signal,unit,value,flags\n", track => track.Kind == TrackKind.Baseband,
        track => [$",{Cell(track.Module)},{track.Channel},{Cell(track.Signal)},{Cell(track.Unit)}"], cancel);

    private static string Cell(string text) => text.All(char.IsAsciiLetterOrDigit) ? text : SpreadsheetCsv.Cell(text);

    private static async Task WriteAsync(
        SessionReader session, Stream target, string heading, Func<Track, bool> isWanted, Func<Track, IEnumerable<string>> labels, CancellationToken cancel)
    {
        await target.WriteAsync(Encoding.UTF8.GetBytes(heading), cancel);
        var text = new ArrayBufferWriter<byte>();
        foreach (var track in session.Tracks.Where(isWanted))
        {
            byte[][] cells = [.. labels(track).Select(Encoding.UTF8.GetBytes)];
            foreach (var block in session.Blocks(track))
            {
                text.ResetWrittenCount();
                Format(block, cells, text);
                await target.WriteAsync(text.WrittenMemory, cancel);
            }
        }
    }

    private static void Format(Block block, byte[][] labels, ArrayBufferWriter<byte> text)
    {
        Span<byte> time = stackalloc byte[MaxNumberLength];
        var (quality, flags) = (FrameQuality.None, ",\n"u8.ToArray());
        var values = block.Values;
        for (var row = 0; row < block.RowCount; row++)
        {
            ((block.FirstRow + row) / block.Track.RateHz).TryFormat(time, out var timeLength, "0.000######", CultureInfo.InvariantCulture);
            if (block.Quality[row] != quality)
            {
                quality = block.Quality[row];
                flags = Encoding.UTF8.GetBytes($",{string.Join(' ', quality.Words())}\n");
            }

            foreach (var label in labels)
            {
                text.Write(time[..timeLength]);
                text.Write(label);
                foreach (var value in values[..(block.Track.Width / labels.Length)])
                {
                    text.Write(","u8);
                    value.TryFormat(text.GetSpan(MaxNumberLength), out var length, provider: CultureInfo.InvariantCulture);
                    text.Advance(length);
                }

                text.Write(flags);
                values = values[(block.Track.Width / labels.Length)..];
            }
        }
    }
}
