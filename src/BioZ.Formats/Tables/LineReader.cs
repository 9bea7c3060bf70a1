using System.Text;

namespace BioZ.Formats.Tables;

/// <summary>Lines of bounded length, ended by LF, CR, CR LF or CR CR LF, with no string made for each.</summary>
internal sealed class LineReader(Stream stream, Encoding encoding) : IDisposable
{
    private const int LookAhead = 512;

    private readonly StreamReader _reader = new(
        stream, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16, leaveOpen: true);
    private char[] _buffer = new char[1 << 16];
    private int _start;
    private int _end;
    private int _linesEnded;
    private bool _drained;

    public int Number { get; private set; }

    public bool IsOpen { get; private set; }

    /// <summary>The line is valid until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<char> line)
    {
        Number = _linesEnded + 1;
        int length;
        while (((length = Rest.IndexOfAny('\r', '\n')) < 0 || length + LookAhead > Rest.Length) && !_drained)
        {
            Fill();
        }

        var rest = Rest;
        length = length < 0 ? rest.Length : length + QuotedContinuation(rest[..length], rest[length..]);
        var ending = rest[length..] switch
        {
            ['\r', '\r', '\n', ..] => 3,
            ['\r', '\n', ..] => 2,
            [] => 0,
            _ => 1,
        };

        // Joined files repeat the byte-order mark; DOS ends a file with Ctrl-Z; a power cut can leave zeros.
        line = rest[..length].TrimStart('\uFEFF').TrimEnd("\u001A\0");
        IsOpen = ending == 0;
        _start += length + ending;
        _linesEnded += 1 + line.Count('\n');
        return !rest.IsEmpty;
    }

    public void Dispose() => _reader.Dispose();

    private ReadOnlySpan<char> Rest => _buffer.AsSpan(_start, _end - _start);

    /// <summary>How far a quoted cell runs on, as when a spreadsheet saves a heading with its unit on a second line.</summary>
    private static int QuotedContinuation(ReadOnlySpan<char> line, ReadOnlySpan<char> after)
    {
        var quote = line.LastIndexOf('"');
        if (quote < 0 || (quote > 0 && line[quote - 1] is not (',' or ';' or '\t')) || line.Count('"') % 2 == 0)
        {
            return 0;
        }

        after = after[..Math.Min(after.Length, LookAhead)];
        var quoted = true;
        for (var i = 0; i < after.Length; i++)
        {
            quoted ^= after[i] == '"';
            if (!quoted && after[i] is '\r' or '\n')
            {
                return i;
            }
        }

        return 0;
    }

    private void Fill()
    {
        if (Rest.Length > TableLimits.MaxLineLength + LookAhead)
        {
            throw new InvalidDataException(
                $"Line {Number} is longer than the limit of {TableLimits.MaxLineLength} characters: save the table with "
                    + "one row a line.");
        }

        var target = Rest.Length > _buffer.Length / 2 ? new char[2 * _buffer.Length] : _buffer;
        Rest.CopyTo(target);
        (_buffer, _start, _end) = (target, 0, _end - _start);
        var read = _reader.Read(_buffer, _end, _buffer.Length - _end);
        _end += read;
        _drained = read == 0;
    }
}
