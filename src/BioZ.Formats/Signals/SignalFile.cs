using BioZ.Formats.Tables;
using BioZ.Formats.Wav;
using BioZ.Impedance;

namespace BioZ.Formats.Signals;

/// <summary>A recording read from WFDB, EDF, EDF+, BDF, WAV, CSV or xlsx.</summary>
public sealed class SignalFile
{
    internal const double MaxRateHz = 1e10;

    internal SignalFile(
        IEnumerable<Signal> signals, IEnumerable<Annotation> annotations, IEnumerable<string> warnings, DateTime? start)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        Signals = [.. signals.Select((signal, index) => signal with { Name = UniqueName(signal.Name, index + 1, taken) })];
        Annotations = [.. annotations.OrderBy(annotation => annotation.TimeS)];
        Warnings = [.. warnings.Distinct()];
        Start = start;
    }

    /// <summary>In the file's order. No two have the same name in any letter case.</summary>
    public IReadOnlyList<Signal> Signals { get; }

    /// <summary>In order of time.</summary>
    public IReadOnlyList<Annotation> Annotations { get; }

    /// <summary>Sentences about what was odd or left out.</summary>
    public IReadOnlyList<string> Warnings { get; private set; }

    /// <summary>The recorder's local time at the first sample, where the file gives it.</summary>
    public DateTime? Start { get; }

    /// <param name="path">For WFDB, the header, a data file beside it, or the record's name with no ending.</param>
    /// <param name="rateHz">The sample rate of a table, in place of its time column.</param>
    /// <param name="table">Corrections to how a table is read.</param>
    /// <exception cref="InvalidDataException">The file is damaged, too large, or of another kind.</exception>
    public static SignalFile Read(string path, double? rateHz = null, TableOptions? table = null)
    {
        if (rateHz is not (null or (> 0 and < MaxRateHz)))
        {
            throw new InvalidRequestException("The sample rate must be above zero: give it in hertz, such as 500 or 1k.");
        }

        var ending = Path.GetExtension(path).ToLowerInvariant();
        var header = File.Exists(path) ? Path.ChangeExtension(path, ".hea") : path + ".hea";
        if ((!File.Exists(path) || ending is ".dat" or ".mat" or ".atr") && File.Exists(header))
        {
            (path, ending) = (header, ".hea");
        }

        Span<byte> opening = stackalloc byte[EdfHeader.FixedBytes];
        using (var stream = InputFile.OpenSeekable(path))
        {
            opening = opening[..stream.ReadAtLeast(opening, opening.Length, throwOnEndOfStream: false)];
        }

        var file = ending == ".hea" ? WfdbRecord.Read(path)
            : ending is ".edf" or ".bdf" || EdfHeader.Opens(opening) ? EdfRecording.Read(path)
            : ending == ".wav" || WavHeader.Opens(opening) ? WavSignals.Read(path)
            : null;
        if (file is not null && rateHz is not null)
        {
            file.Warnings = [.. file.Warnings, "The file states its own sample rate, so the given one is not used."];
        }

        return file ?? SignalTable.Read(path, rateHz, table);
    }

    /// <summary>Reads one annotation file of a WFDB record, and no signals, so the data files need not be there.</summary>
    /// <param name="path">The header, another of the record's files, or the record's name with no ending.</param>
    /// <param name="annotator">The annotation file's ending, whatever it is.</param>
    /// <exception cref="InvalidDataException">The header or the annotation file is missing or unreadable.</exception>
    internal static SignalFile ReadAnnotations(string path, string annotator)
    {
        var record = WfdbHeader.Read(WfdbHeader.PathOf(path) ?? throw new InvalidDataException(
            $"An annotator belongs to a WFDB record, and {Path.GetFileName(path)} has no .hea file: name the record's header."));
        var warnings = new List<string>();
        return new SignalFile([], WfdbAnnotations.ReadNamed(record, annotator, warnings), warnings, record.Start(warnings));
    }

    /// <summary>The paths of the segments' headers that a WFDB header names. Empty if it has none, or cannot be read.</summary>
    public static IReadOnlyList<string> SegmentHeaders(string headerPath) =>
        NamedBy(headerPath, header => header.Segments.Select(segment => $"{segment.Name}.hea"));

    /// <summary>The paths of the data files that a WFDB header names. Empty if it has none, or cannot be read.</summary>
    internal static IReadOnlyList<string> DataFiles(string headerPath) =>
        NamedBy(headerPath, header => header.Channels.Select(channel => channel.File).Distinct());

    /// <summary>This recording with another file's annotations added, except those of an annotator that it has.</summary>
    internal SignalFile WithAnnotationsOf(SignalFile other)
    {
        var known = Annotations.Select(annotation => annotation.Annotator).ToHashSet();
        return new SignalFile(
            Signals, Annotations.Concat(other.Annotations.Where(annotation => !known.Contains(annotation.Annotator))),
            Warnings.Concat(other.Warnings), Start);
    }

    /// <summary>The signal of that name in any letter case, with or without its unit; the first one for null.</summary>
    /// <exception cref="InvalidRequestException">There is no such signal.</exception>
    public Signal Pick(string? name)
    {
        if (Signals.Count == 0)
        {
            throw new InvalidRequestException("The file holds no signal: name a recording that has samples.");
        }

        return name is null
            ? Signals[0]
            : Named(name.Trim()) ?? Named(ColumnTitle.Parse(name).Name) ?? throw new InvalidRequestException(
                $"The file has no signal '{name}': "
                + $"pick one of {string.Join(", ", Signals.Take(40).Select(signal => signal.Name))}"
                + (Signals.Count > 40 ? $" and {Signals.Count - 40} more." : "."));
    }

    private static List<string> NamedBy(string headerPath, Func<WfdbHeader, IEnumerable<string>> names)
    {
        try
        {
            var folder = Path.GetDirectoryName(headerPath) ?? "";
            return [.. names(WfdbHeader.Read(headerPath)).Select(name => Path.Combine(folder, name))];
        }
        catch (InvalidDataException)
        {
            // Reading the record says what is wrong with it.
            return [];
        }
    }

    private static string UniqueName(string name, int number, HashSet<string> taken)
    {
        var unique = name = name.Length > 0 ? name : $"signal{number}";
        for (var copy = 2; !taken.Add(unique); copy++)
        {
            unique = $"{name} #{copy}";
        }

        return unique;
    }

    private Signal? Named(string name) =>
        Signals.FirstOrDefault(signal => signal.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
