using System.Globalization;
using System.Text.RegularExpressions;

namespace BioZ.Formats.Signals;

/// <summary>A WFDB <c>.hea</c> file: one record line, then a line for each signal or for each segment.</summary>
/// <param name="Frames">Zero where the header leaves the length to the data files.</param>
internal sealed partial record WfdbHeader(
    string Path, double FrameRateHz, long Frames, string StartText, WfdbChannel[] Channels, (string Name, long Frames)[] Segments)
{
    private const int MaxBytes = 16 << 20;
    private const double DefaultRateHz = 250;
    private const double DefaultGain = 200;

    // Beyond this and its inverse, the values would not fit a 32-bit float.
    private const double LeastGain = 1e-28;
    private const string Real = @"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?";
    private const string Whole = "[+-]?[0-9]{1,10}";

    public static WfdbHeader Read(string path)
    {
        var name = System.IO.Path.GetFileName(path);
        if (new FileInfo(path).Length > MaxBytes)
        {
            throw new InvalidDataException($"{name} is larger than {MaxBytes >> 20} MB: name a WFDB header.");
        }

        var lines = File.ReadLines(path).Select(line => line.Trim()).Where(line => line is not ("" or ['#', ..])).ToArray();
        var record = Parse(RecordLine(), lines.FirstOrDefault(""));
        var isSegmented = record.Groups["segments"].Success;
        var count = Number(record, isSegmented ? "segments" : "signals", 0);
        var rateHz = Number(record, "rate", DefaultRateHz);
        if (count > lines.Length - 1 || Number(record, "signals", 0) > SampleBudget.MaxSignals
            || rateHz is not (> 0 and < SignalFile.MaxRateHz))
        {
            throw new InvalidDataException(
                $"{name} announces {count} {(isSegmented ? "segments" : "signals")} at {rateHz} Hz and describes "
                + $"{lines.Length - 1}: fetch it again (at most {SampleBudget.MaxSignals} signals are read).");
        }

        var body = lines[1..(1 + (int)count)];
        WfdbChannel[] channels = isSegmented ? [] : [.. body.Select(line => Channel(Parse(SignalLine(), line)))];
        if (Array.Find(channels, channel => Math.Abs(channel.Gain) is < LeastGain or > 1 / LeastGain) is { } odd)
        {
            throw new InvalidDataException(FormattableString.Invariant(
                $"{name} gives signal '{odd.Name}' a gain of {odd.Gain:G3}, which no recorder has: correct that line."));
        }

        return new WfdbHeader(
            path, rateHz, (long)Number(record, "frames", 0), record.Groups["start"].Value, channels,
            isSegmented ? [.. body.Select(line => Segment(Parse(SegmentLine(), line)))] : []);

        Match Parse(Regex grammar, string line) => line.Length < 2000 && grammar.Match(line) is { Success: true } match
            ? match
            : throw new InvalidDataException(
                $"{name} is not a WFDB header: correct the line '{line[..Math.Min(line.Length, 60)]}'.");
    }

    /// <summary>The header of a record that is named by any of its files, or by its name alone. Null if there is none.</summary>
    public static string? PathOf(string record) =>
        Array.Find([record + ".hea", System.IO.Path.ChangeExtension(record, ".hea")], File.Exists);

    /// <summary>The path of a file that the header names. It must lie in the header's folder or below.</summary>
    public string Beside(string name)
    {
        var path = System.IO.Path.Combine(System.IO.Path.GetDirectoryName(Path) ?? "", name);
        return !System.IO.Path.IsPathRooted(name) && !name.Split('/', '\\').Contains("..") && File.Exists(path)
            ? path
            : throw new InvalidDataException(
                $"{System.IO.Path.GetFileName(Path)} needs the file '{name}': put it in the same folder.");
    }

    /// <summary>Null where the header gives no date, as de-identified records do not.</summary>
    public DateTime? Start(List<string> warnings)
    {
        string[] formats = ["H:m:s.FFFFFF d/M/yyyy", "m:s.FFFFFF d/M/yyyy"];
        if (DateTime.TryParseExact(
            StartText, formats, CultureInfo.InvariantCulture, DateTimeStyles.AllowWhiteSpaces, out var start))
        {
            return start;
        }

        if (StartText.Contains('/'))
        {
            warnings.Add($"The start '{StartText}' is not a time and date, and was left out.");
        }

        return null;
    }

    private static (string, long) Segment(Match line) => (line.Groups["name"].Value, (long)Number(line, "frames", 0));

    private static WfdbChannel Channel(Match line) => new(
        line.Groups["name"].Value.Trim(), line.Groups["unit"].Success ? line.Groups["unit"].Value : "mV",
        line.Groups["file"].Value,
        (int)Number(line, "format", 0), Math.Max(1, (int)Number(line, "perFrame", 1)), (int)Number(line, "skew", 0),
        (long)Number(line, "offset", 0), Number(line, "gain", 0) is var gain and not 0 ? gain : DefaultGain,
        Number(line, "baseline", Number(line, "zero", 0)), (int)Number(line, "first", Number(line, "zero", 0)),
        unchecked((short)(long)Number(line, "checksum", 0)));

    private static double Number(Match line, string group, double fallback) =>
        line.Groups[group].Success ? double.Parse(line.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : fallback;

    [GeneratedRegex(
        $@"^[^\s/]+(/(?<segments>[0-9]{{1,9}}))?\s+(?<signals>[0-9]{{1,9}})"
        + $@"(\s+(?<rate>{Real})([/(]\S*)?(\s+(?<frames>[0-9]{{1,15}})(\s+(?<start>.*))?)?)?$")]
    private static partial Regex RecordLine();

    [GeneratedRegex(
        @"^(?<file>\S+)\s+(?<format>[0-9]{1,3})(x(?<perFrame>[0-9]{1,5}))?(:(?<skew>[0-9]{1,9}))?(\+(?<offset>[0-9]{1,15}))?"
        + $@"(\s+(?<gain>{Real})(\((?<baseline>{Whole})\))?(/(?<unit>\S*))?(\s+{Whole}(\s+(?<zero>{Whole})(\s+(?<first>{Whole})"
        + $@"(\s+(?<checksum>{Whole})(\s+{Whole})?)?)?)?)?(\s+(?<name>.*))?)?$")]
    private static partial Regex SignalLine();

    [GeneratedRegex(@"^(?<name>\S+)\s+(?<frames>[0-9]{1,15})$")]
    private static partial Regex SegmentLine();
}

/// <summary>One signal line. A value is <c>(code - Baseline) / Gain</c>; a checksum of zero is taken as not given.</summary>
internal sealed record WfdbChannel(
    string Name, string Unit, string File, int Format, int SamplesPerFrame, int SkewFrames, long ByteOffset,
    double Gain, double Baseline, int FirstCode, short Checksum);
