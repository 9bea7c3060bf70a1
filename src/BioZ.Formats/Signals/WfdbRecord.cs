namespace BioZ.Formats.Signals;

/// <summary>Reads a PhysioNet record: a single one, or segments with a fixed or a changing set of signals.</summary>
internal static class WfdbRecord
{
    public static SignalFile Read(string headerPath)
    {
        var warnings = new List<string>();
        var record = WfdbHeader.Read(headerPath);
        Segment[] segments = record.Segments.Length == 0
            ? [Segment.Of(record, record.Frames > 0 ? record.Frames : null)]
            : Array.ConvertAll(record.Segments, part =>
                Segment.Of(part.Name == "~" ? null : WfdbHeader.Read(record.Beside(part.Name + ".hea")), part.Frames));

        // A first segment of no length only lists the signals, which later segments then carry in any order.
        var goesByName = segments is [{ Header: not null, Frames: 0 }, _, ..];
        var layout = segments.Select(segment => segment.Header).FirstOrDefault(header => header is not null)?.Channels ?? [];

        // The record ends where its last data files do, whatever the header claims. Earlier segments keep their stated lengths,
        // since those give the times of what follows.
        var lastFrames = segments[^1].Header is null ? segments[^1].Frames : segments[^1].HeldFrames;
        var frames = segments.SkipLast(1).Sum(segment => (double)segment.Frames) + lastFrames;
        var budget = new SampleBudget(headerPath);
        budget.CheckGaps(
            frames * layout.Sum(channel => (double)channel.SamplesPerFrame), segments.Sum(segment => segment.HeldSamples),
            "The header claims far more than its data files hold: correct its lengths, or name one segment's header.");
        Signal[] signals =
        [
            .. layout.Select(channel => new Signal(
                channel.Name, channel.Unit, record.FrameRateHz * channel.SamplesPerFrame,
                budget.Take(frames * channel.SamplesPerFrame))),
        ];

        long position = 0;
        foreach (var segment in segments)
        {
            var length = Math.Min(segment.Frames, (long)frames - position);
            foreach (var file in segment.Files)
            {
                file.ReadInto(
                    [.. file.Channels.Select((channel, index) => Target(channel, file.Numbers[index], length))], segment.Frames,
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

    /// <param name="Header">Null for a pause.</param>
    /// <param name="Frames">As stated.</param>
    private sealed record Segment(WfdbHeader? Header, long Frames, WfdbDataFile[] Files)
    {
        public long HeldFrames => Math.Min(Frames, Files.Select(file => file.Frames).DefaultIfEmpty().Max());

        public double HeldSamples =>
            Files.Sum(file => Math.Min(Frames, file.Frames) * file.Channels.Sum(channel => (double)channel.SamplesPerFrame));

        /// <param name="frames">Null leaves the length to the data files.</param>
        public static Segment Of(WfdbHeader? header, long? frames)
        {
            var files = header is null || frames == 0 ? [] : WfdbDataFile.Of(header);
            return new Segment(header, frames ?? files.Select(file => file.Frames).DefaultIfEmpty().Max(), files);
        }
    }
}
