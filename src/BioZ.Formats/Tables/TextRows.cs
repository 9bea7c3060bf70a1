using System.Text;

namespace BioZ.Formats.Tables;

/// <summary>The rows of a delimited text file.</summary>
internal sealed class TextRows : IRowSource
{
    private readonly Stream _stream;
    private readonly Encoding _encoding;
    private LineReader _lines;

    public TextRows(Stream stream, TableOptions options)
    {
        _stream = stream;
        var start = new byte[Math.Min(stream.Length, TableLimits.SampleLength)];
        stream.ReadExactly(start);
        _encoding = options.Encoding is { } name ? TextEncodings.Named(name) : TextEncodings.Detect(start);
        _lines = FromTheTop();
        var sample = SampleLines();
        Layout = new TableLayout(_encoding.WebName, options.Separator ?? SeparatorVote.Decide(sample), default, null, []);
        Rewind();
    }

    public TableLayout Layout { get; }

    public bool RowIsOpen => _lines.IsOpen;

    public bool Read(Cells row)
    {
        if (!_lines.TryRead(out var line))
        {
            return false;
        }

        row.Split(line, Layout.Separator, _lines.Number);
        return true;
    }

    public void Rewind()
    {
        _lines.Dispose();
        _lines = FromTheTop();
    }

    public void Dispose() => _lines.Dispose();

    private LineReader FromTheTop()
    {
        _stream.Position = 0;
        return new LineReader(_stream, _encoding);
    }

    private List<string> SampleLines()
    {
        var sample = new List<string>();
        var (length, controls) = (0, 0);
        while (sample.Count < TableLimits.SampleRows && length < TableLimits.SampleLength && _lines.TryRead(out var line))
        {
            length += line.Length + 1;
            if (!line.IsWhiteSpace())
            {
                sample.Add(line.ToString());
                controls += sample[^1].Count(letter => letter < '\t');
            }
        }

        return controls * 100L <= length
            ? sample
            : throw new InvalidDataException(
                "The file is neither text nor an Excel workbook: export it from its program as text or CSV.");
    }
}
