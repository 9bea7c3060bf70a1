using System.Globalization;
using System.Text;

namespace BioZ.Formats.Signals;

/// <summary>The text header of EDF, EDF+ and BDF.</summary>
/// <param name="Records">Negative where the recorder was stopped before it could write the count.</param>
internal sealed record EdfHeader(
    int SampleBytes, bool IsDiscontinuous, DateTime? Start, long Records, double RecordS, EdfChannel[] Channels)
{
    public const int FixedBytes = 256;

    public long Bytes => FixedBytes * (1L + Channels.Length);

    public long RecordBytes => SampleBytes * Channels.Sum(channel => (long)channel.SamplesPerRecord);

    public static bool Opens(ReadOnlySpan<byte> bytes) => bytes.Length >= FixedBytes
        && ((bytes.StartsWith("0       "u8) && !bytes.ContainsAny("\r\n"u8))
            || (bytes[0] == 255 && bytes[1..].StartsWith("BIOSEMI"u8)));

    public static EdfHeader Read(Stream stream, string name, List<string> warnings)
    {
        var (version, _, recording, date, time) = (Text(8), Text(80), Text(80), Text(8), Text(8));
        var (_, variant, records, recordS, count) = (Text(8), Text(44), Number(Text(8)), Number(Text(8)), Number(Text(4)));
        if (!(count is >= 1 and <= SampleBudget.MaxSignals && recordS is >= 0 and < 1e8))
        {
            throw Damaged();
        }

        var (labels, _, units) = (Column(16), Column(80), Column(8));
        var (lowest, highest, lowestCodes, highestCodes) = (Numbers(), Numbers(), Numbers(), Numbers());
        var (_, lengths, _) = (Column(80), Numbers(), Column(32));
        if (!lengths.All(length => length is >= 0 and < 1e8) || lengths.Sum() == 0)
        {
            throw Damaged();
        }

        var channels = labels.Select((label, index) =>
        {
            var gain = (highest[index] - lowest[index]) / (highestCodes[index] - lowestCodes[index]);
            return new EdfChannel(label, units[index], (int)lengths[index], gain, lowest[index] - (gain * lowestCodes[index]));
        });
        return new EdfHeader(
            version.EndsWith("BIOSEMI", StringComparison.Ordinal) ? 3 : 2, variant is [_, 'D', 'F', '+', 'D', ..],
            ParseStart(date, time, recording, warnings), double.IsFinite(records) ? (long)records : -1, recordS, [.. channels]);

        string[] Column(int width) => [.. Enumerable.Range(0, (int)count).Select(_ => Text(width))];

        double[] Numbers() => [.. Column(8).Select(Number)];

        string Text(int width)
        {
            Span<byte> bytes = stackalloc byte[width];
            return stream.ReadAtLeast(bytes, width, throwOnEndOfStream: false) < width
                ? throw Damaged()
                : (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes).Trim(' ', '\0');
        }

        InvalidDataException Damaged() => new($"{name} has no complete EDF or BDF header: export or copy it again.");
    }

    private static double Number(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : double.NaN;

    private static DateTime? ParseStart(string date, string time, string recording, List<string> warnings)
    {
        // Two-digit years run from 1985 to 2084. EDF+ states the full year, or X where the date is withheld.
        var stated = recording.Split(' ') is ["Startdate", var word, ..] ? word : "";
        var day = date.Split('.', ':', '/', '-') is [var d, var m, var y]
            ? $"{d}-{m}-{(Number(y) < 85 ? 2000 : 1900) + Number(y)}"
            : "";
        foreach (var text in stated == "X" ? [] : new[] { stated, day })
        {
            if (DateTime.TryParseExact(
                $"{text} {time.Replace(':', '.')}", ["d-MMM-yyyy H.m.s", "d-M-yyyy H.m.s"], CultureInfo.InvariantCulture,
                DateTimeStyles.AllowWhiteSpaces, out var start))
            {
                return start;
            }
        }

        warnings.AddRange(stated == "X" ? [] : [$"The start '{date} {time}' is not a date and time, and was left out."]);
        return null;
    }
}

/// <summary>One channel. A value is <c>code * Gain + Offset</c>.</summary>
internal sealed record EdfChannel(string Label, string Unit, int SamplesPerRecord, double Gain, double Offset)
{
    public bool HoldsAnnotations => Label is "EDF Annotations" or "BDF Annotations";

    public bool HoldsSignal => !HoldsAnnotations && SamplesPerRecord > 0 && double.IsFinite(Gain) && Gain != 0;
}
