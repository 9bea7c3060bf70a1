using System.Globalization;
using System.Text;
using BioZ.Formats.Tables;

namespace BioZ.Formats.Signals;

/// <summary>Reads EDF, EDF+ and BDF. The pauses of a discontinuous recording become gaps.</summary>
internal static class EdfRecording
{
    private const long MaxBytes = 4L << 30;

    public static SignalFile Read(string path)
    {
        var (name, warnings, annotations) = (Path.GetFileName(path), new List<string>(), new List<Annotation>());
        using var stream = InputFile.Open(path);
        var header = EdfHeader.Read(stream, name, warnings);
        var held = (stream.Length - header.Bytes) / header.RecordBytes;
        var records = header.Records > 0 ? Math.Min(held, header.Records) : held;
        var budget = new SampleBudget(path);
        budget.Check(records * header.RecordBytes / header.SampleBytes);
        if (records == 0 || stream.Length > MaxBytes)
        {
            throw new InvalidDataException(
                $"{name} holds {(records == 0 ? "no whole data record" : "over 4 GB")}: export it again.");
        }

        if (header.Records != held)
        {
            warnings.Add($"{name} announces {header.Records} data records and holds {held}; {records} were read.");
        }

        var onsetsS = new double[records];
        ForEachBlock(stream, header, records, channel => channel.HoldsAnnotations, (record, number, bytes) =>
        {
            var onsetS = ReadAnnotations(bytes, annotations);
            if (number == Array.FindIndex(header.Channels, channel => channel.HoldsAnnotations))
            {
                onsetsS[record] = onsetS;
            }
        });

        var originS = Math.Abs(onsetsS[0]) < 1e9 ? onsetsS[0] : 0;
        var places = Places(header, onsetsS, originS, name);
        var perRecord = header.Channels.Where(channel => channel.HoldsSignal).Sum(channel => (double)channel.SamplesPerRecord);
        var latest = Enumerable.Range(0, places.Length).MaxBy(record => places[record] - places[Math.Max(0, record - 1)]);
        budget.CheckGaps(
            (places[^1] + 1) * perRecord, records * perRecord,
            $"The longest pause comes before data record {latest + 1}: correct that record's time, or split the file there.");
        var signals = header.Channels.Select(channel => channel.HoldsSignal && header.RecordS > 0
            ? new Signal(
                channel.Label, channel.Unit, channel.SamplesPerRecord / header.RecordS,
                budget.Take(Math.Round(places[^1] * channel.SamplesPerRecord) + channel.SamplesPerRecord))
            : null).ToArray();
        warnings.AddRange(header.Channels.Where((channel, number) => signals[number] is null && !channel.HoldsAnnotations)
            .Select(channel => $"Channel '{channel.Label}' has no samples, rate or range, and was left out."));
        ForEachBlock(stream, header, records, channel => channel.HoldsSignal && header.RecordS > 0, (record, number, bytes) =>
        {
            var channel = header.Channels[number];
            var first = (int)Math.Round(places[record] * channel.SamplesPerRecord);
            Decode(bytes, header.SampleBytes, channel, signals[number]!.Samples.AsSpan(first, channel.SamplesPerRecord));
        });

        return new SignalFile(
            signals.OfType<Signal>(), annotations.Select(annotation => annotation with { TimeS = annotation.TimeS - originS }),
            warnings,
            header.Start is { Year: > 100 and < 9000 } start ? start.AddSeconds(originS) : null);
    }

    /// <summary>Where each record starts, in record lengths.</summary>
    private static double[] Places(EdfHeader header, double[] onsetsS, double originS, string name)
    {
        var isTimed = header.IsDiscontinuous && header.RecordS > 0 && header.Channels.Any(channel => channel.HoldsAnnotations);
        double[] places = [.. onsetsS.Select((onsetS, record) => isTimed ? (onsetS - originS) / header.RecordS : record)];
        for (var record = 0; record < places.Length; record++)
        {
            if (!(places[record] >= (record == 0 ? 0 : places[record - 1] + 0.99)))
            {
                throw new InvalidDataException(
                    $"Data record {record + 1} of {name} has no time after the one before: export it again.");
            }
        }

        return places;
    }

    private static void ForEachBlock(
        Stream stream, EdfHeader header, long records, Func<EdfChannel, bool> isWanted, Action<long, int, ReadOnlySpan<byte>> use)
    {
        stream.Position = header.Bytes;
        var bytes = header.Channels.Any(isWanted) ? new byte[header.RecordBytes] : [];
        for (long record = 0; record < records && bytes.Length > 0; record++)
        {
            stream.ReadExactly(bytes);
            for (int number = 0, start = 0; number < header.Channels.Length; number++)
            {
                var length = header.Channels[number].SamplesPerRecord * header.SampleBytes;
                if (isWanted(header.Channels[number]))
                {
                    use(record, number, bytes.AsSpan(start, length));
                }

                start += length;
            }
        }
    }

    private static void Decode(ReadOnlySpan<byte> bytes, int width, EdfChannel channel, Span<float> samples)
    {
        for (int index = 0, at = 0; index < samples.Length; index++, at += width)
        {
            var code = width == 2
                ? bytes[at] | ((sbyte)bytes[at + 1] << 8)
                : bytes[at] | (bytes[at + 1] << 8) | ((sbyte)bytes[at + 2] << 16);
            samples[index] = (float)((code * channel.Gain) + channel.Offset);
        }
    }

    /// <summary>
    /// Reads lists of the form <c>+onset[21 duration] 20 text 20 ... 0</c>. The first onset is the record's own.
    /// </summary>
    private static double ReadAnnotations(ReadOnlySpan<byte> bytes, List<Annotation> annotations)
    {
        double? firstS = null;
        foreach (var list in Encoding.UTF8.GetString(bytes).Split('\0', StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = list.Split('\x14');
            var times = parts[0].Split('\x15');
            if (Seconds(times[0]) is { } onsetS)
            {
                firstS ??= onsetS;
                annotations.AddRange(parts.Skip(1).Where(text => text.Length > 0)
                    .Select(text => new Annotation(onsetS, Seconds(times.ElementAtOrDefault(1)) ?? 0, text)));
            }
        }

        return firstS ?? double.NaN;
    }

    private static double? Seconds(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds) && double.IsFinite(seconds)
            ? seconds
            : null;
}
