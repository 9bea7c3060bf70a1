namespace BioZ.Formats.Signals;

/// <summary>
/// Counts the empty rows among a table's samples. With no time to go by, they may be lost samples as well as mere spacing.
/// </summary>
internal sealed class EmptyRows
{
    private int _filled, _empty, _firstEmptyLine, _lastLine;

    /// <summary>Null if there are none, or if the table is double-spaced.</summary>
    public string? Warning => _empty == 0 || _empty == _filled - 1
        ? null
        : $"Empty rows were left out: {_empty}, the first at line {_firstEmptyLine}. If they are missing samples, all later "
            + "ones are read too early: write NaN in them.";

    public void NoteFilledLine(int line)
    {
        if (_filled++ > 0 && line > _lastLine + 1)
        {
            _firstEmptyLine = _empty == 0 ? _lastLine + 1 : _firstEmptyLine;
            _empty += line - _lastLine - 1;
        }

        _lastLine = line;
    }
}
