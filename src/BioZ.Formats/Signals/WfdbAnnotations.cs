using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using BioZ.Impedance;

namespace BioZ.Formats.Signals;

/// <summary>Reads annotation files in the MIT format: 16-bit words of a 6-bit code and a 10-bit time step.</summary>
internal static class WfdbAnnotations
{
    private const int MaxBytes = 64 << 20;
    private const int MaxAnnotatorLength = 100;
    private const int Skip = 59;
    private const int Text = 63;
    private const string Resolution = "## time resolution:";

    // Indexed by code; a space is a code with no standard symbol.
    private const string Symbols = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";
    private const string BeatSymbols = "NLRaVFJASEj/QB?enfr";

    // A header does not list its annotation files, so the usual endings are looked for.
    private static readonly string[] Annotators =
        "atr ari ecg man qrs qrsc gqrs sqrs wqrs xqrs wabp apn st breath q1c q2c pu".Split(' ');

    public static List<Annotation> ReadBeside(WfdbHeader record, List<string> warnings) =>
    [
        .. Annotators.Select(annotator => FileOf(record, annotator)).OfType<FileInfo>()
            .SelectMany(file => Read(record, file, warnings)),
    ];

    /// <summary>Reads the file of one annotator, whose name may be any ending.</summary>
    public static List<Annotation> ReadNamed(WfdbHeader record, string annotator, List<string> warnings)
    {
        annotator = annotator.TrimStart('.');
        if (annotator.Length is 0 or > MaxAnnotatorLength || annotator.Any(letter => letter is '/' or '\\' or < ' '))
        {
            throw new InvalidRequestException(
                $"An annotator is the ending of an annotation file, of up to {MaxAnnotatorLength} characters, such as atr.");
        }

        var file = FileOf(record, annotator) ?? FileOf(record, annotator.ToLowerInvariant()) ?? throw new InvalidDataException(
            $"There is no annotation file {Path.GetFileName(Path.ChangeExtension(record.Path, annotator))}: "
            + "put it in the same folder as the header.");
        return Read(record, file, warnings);
    }

    private static FileInfo? FileOf(WfdbHeader record, string annotator) =>
        new FileInfo(Path.ChangeExtension(record.Path, annotator)) is { Exists: true } file
            && record.Channels.All(channel => channel.File != file.Name)
            ? file
            : null;

    private static List<Annotation> Read(WfdbHeader record, FileInfo file, List<string> warnings)
    {
        var annotator = file.Name[(Path.GetFileNameWithoutExtension(record.Path).Length + 1)..];
        var annotations = new List<Annotation>();
        if (file.Length <= MaxBytes && TryRead(File.ReadAllBytes(file.FullName), record.FrameRateHz, annotator, annotations))
        {
            return annotations;
        }

        // Any bytes decode as annotations, so only a usual ending vouches for a file that lacks the closing word.
        warnings.Add(Annotators.Contains(annotator)
            ? $"{file.Name} is cut short or larger than {MaxBytes >> 20} MB, so annotations are missing."
            : throw new InvalidDataException(
                $"{file.Name} is not a whole WFDB annotation file of up to {MaxBytes >> 20} MB: name another annotator."));
        return annotations;
    }

    private static bool TryRead(ReadOnlySpan<byte> bytes, double rateHz, string annotator, List<Annotation> annotations)
    {
        var (sample, isOpen) = (0L, false);
        while (bytes.Length >= 2 && BinaryPrimitives.ReadUInt16LittleEndian(bytes) is var word and not 0)
        {
            var (code, value) = (word >> 10, word & 1023);
            var extra = code switch { Skip => 4, Text => value + (value & 1), _ => 0 };
            if (bytes.Length < 2 + extra)
            {
                return false;
            }

            if (code == Skip)
            {
                sample += (BinaryPrimitives.ReadInt16LittleEndian(bytes[2..]) << 16)
                    | BinaryPrimitives.ReadUInt16LittleEndian(bytes[4..]);
            }
            else if (code == Text && isOpen)
            {
                var note = Encoding.UTF8.GetString(bytes.Slice(2, value)).TrimEnd('\0');
                annotations[^1] = annotations[^1] with { Note = note };
                if (sample == 0 && note.StartsWith(Resolution, StringComparison.Ordinal)
                    && double.TryParse(note.AsSpan(Resolution.Length), CultureInfo.InvariantCulture, out var stated)
                    && stated > 0)
                {
                    annotations.RemoveAt(annotations.Count - 1);
                    (rateHz, isOpen) = (stated, false);
                }
            }
            else if (code < Skip)
            {
                (sample, isOpen) = (sample + value, code != 0);
                var symbol = code < Symbols.Length ? Symbols[code] : ' ';
                if (isOpen)
                {
                    annotations.Add(new Annotation(
                        sample / rateHz, 0, symbol == ' ' ? $"[{code}]" : $"{symbol}", "", BeatSymbols.Contains(symbol),
                        annotator));
                }
            }

            bytes = bytes[(2 + extra)..];
        }

        return bytes.Length >= 2 && (Annotators.Contains(annotator) || !bytes.ContainsAnyExcept((byte)0));
    }
}
