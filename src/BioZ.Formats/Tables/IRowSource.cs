namespace BioZ.Formats.Tables;

/// <summary>Rows of a text file or of a workbook's sheet.</summary>
internal interface IRowSource : IDisposable
{
    /// <summary>The layout, apart from the decimal mark.</summary>
    TableLayout Layout { get; }

    /// <summary>The last row that was read has no line ending.</summary>
    bool RowIsOpen { get; }

    /// <summary>Reads the next row, which may be empty.</summary>
    bool Read(Cells row);

    void Rewind();
}
