namespace BioZ.Formats.Signals;

/// <summary>Reads a PhysioNet record: a single one, or segments with a fixed or a changing set of signals.</summary>
internal static class WfdbRecord
{
    public static SignalFile Read(string headerPath)
    {
        var warnings = new List<string>();
        var record = WfdbHeader.Read(headerPath);
        (WfdbHeader? Header, long Frames)[] segments = record.Segments.Length == 0
            ? [(record, LengthOf(record))]
            : [.. record.Segments.Select(
                part => (part.Name == "~" ? null : WfdbHeader.Read(record.Beside(part.Name + ".hea")), part.Frames))];

        // A first segment of no length only lists the signals, which later segments then carry in any order.
        var goesByName = segments is [(not null, 0), _, ..];
        var layout = segments.Select(segment => segment.Header).FirstOrDefault(header => header is not null)?.Channels ?? [];
        var frames = segments.Sum(segment => (double)segment.Frames);
        var budget = new SampleBudget(headerPath);
        budget.Check(frames * layout.Sum(channel => channel.SamplesPerFrame));
        Signal[] signals =
        [
            .. layout.Select(channel => new Signal(
                channel.Name, channel.Unit, record.FrameRateHz * channel.SamplesPerFrame,
                budget.Take(frames * channel.SamplesPerFrame))),
        ];

        long position = 0;
        foreach (var (header, length) in segments)
        {
            foreach (var file in header is null || length == 0 ? [] : WfdbDataFile.Of(header))
            {
                file.ReadInto([.. file.Channels.Select((channel, index) => Target(channel, file.Numbers[index], length))], length,
                    warnings);
            }

            position += length;
        }

        return new SignalFile(signals, WfdbAnnotations.ReadBeside(record, warnings), warnings, record.Start(warnings));

        Memory<float> Target(WfdbChannel channel, int number, long length)
        {
            number = goesByName ? Array.FindIndex(layout, listed => listed.Name == channel.Name) : number;
            if (layout.ElementAtOrDefault(number) is { } known
                && (known.SamplesPerFrame, known.Unit) == (channel.SamplesPerFrame, channel.Unit))
            {
                return signals[number].Samples.AsMemory(
                    (int)position * known.SamplesPerFrame, (int)length * known.SamplesPerFrame);
            }

            warnings.Add($"Signal '{channel.Name}' in {channel.File} has no match in name, rate and unit in the record, "
                + "and was left out.");
            return Memory<float>.Empty;
        }
    }

    private static long LengthOf(WfdbHeader header) =>
        header.Frames > 0 ? header.Frames : WfdbDataFile.Of(header).Select(file => file.Frames).DefaultIfEmpty().Max();
}
