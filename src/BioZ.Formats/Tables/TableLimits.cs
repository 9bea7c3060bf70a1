namespace BioZ.Formats.Tables;

/// <summary>Sizes beyond which a table is refused.</summary>
internal static class TableLimits
{
    public const long MaxFileBytes = 4L << 30;

    /// <summary>For a pipe or an upload, which is held in memory.</summary>
    public const long MaxStreamBytes = 256L << 20;

    public const long MaxUnpackedWorkbookBytes = 512L << 20;
    public const int MaxLineLength = 1 << 20;
    public const int MaxColumns = 16_384;

    /// <summary>Separator, decimal mark and headings are judged from this many rows at the top.</summary>
    public const int SampleRows = 2_000;

    public const int SampleLength = 1 << 20;

    public static InvalidDataException TooLarge(long limitBytes) =>
        new($"The file is larger than the limit of {limitBytes >> 20} MiB: split it, or export a shorter part.");
}
