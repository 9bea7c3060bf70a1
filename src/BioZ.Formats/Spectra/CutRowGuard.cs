namespace BioZ.Formats.Spectra;

/// <summary>
/// Tells a last row that was cut off from one that only lacks its line ending, by the shape of the rows before it.
/// </summary>
internal sealed class CutRowGuard(SpectrumImport import)
{
    private const int RowsToJudgeBy = 5;

    private int _rows;
    private int _fewestCells = int.MaxValue;
    private int _fewestDecimals = int.MaxValue;
    private int _mostDecimals;
    private int _shortestExponent = int.MaxValue;

    /// <summary>Call for every row of numbers. Warns if the row is, or may be, cut.</summary>
    /// <param name="lastColumn">The rightmost column that is used.</param>
    public bool IsWhole(int lastColumn)
    {
        var table = import.Table;
        var (decimals, exponent) = Shape(table[lastColumn]);
        if (!table.RowMayBeCut)
        {
            _rows++;
            _fewestCells = Math.Min(_fewestCells, table.CellCount);
            (_fewestDecimals, _mostDecimals) = (Math.Min(_fewestDecimals, decimals), Math.Max(_mostDecimals, decimals));
            _shortestExponent = Math.Min(_shortestExponent, exponent);
            return true;
        }

        var endsInValue = table.WrittenCellCount == lastColumn + 1;
        var fixedDecimals = _fewestDecimals == _mostDecimals;
        var shortened = _rows >= RowsToJudgeBy
            && (exponent < _shortestExponent || decimals < _fewestDecimals - (fixedDecimals ? 0 : 3));
        if ((_rows > 0 && table.WrittenCellCount < _fewestCells) || table.CellCount <= lastColumn
            || (endsInValue && (shortened || !table.TryNumber(lastColumn, out _))))
        {
            import.LeaveOutCutRow();
            return false;
        }

        if (endsInValue && !(fixedDecimals && _fewestDecimals > 0))
        {
            import.Warn(table.Problem("the file ends with no line ending; if it was cut off, this row's last number lacks "
                + "digits.").Message);
        }

        return true;
    }

    private static (int Decimals, int Exponent) Shape(ReadOnlySpan<char> number)
    {
        var digits = number.IndexOfAny('e', 'E') is >= 0 and var e ? number[..e] : number;
        return (digits.LastIndexOfAny('.', ',') is >= 0 and var mark ? digits.Length - mark - 1 : 0,
            number.Length - digits.Length);
    }
}
