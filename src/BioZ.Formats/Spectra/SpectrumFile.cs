using BioZ.Formats.Tables;
using BioZ.Impedance.Spectra;

namespace BioZ.Formats.Spectra;

/// <summary>
/// The spectra in an instrument's file or a plain table, in the file's order. The format is recognised by content.
/// </summary>
/// <remarks>
/// A file that cannot be read raises <see cref="InvalidDataException"/>; a wrong option, <see cref="FormatException"/>.
/// </remarks>
public sealed record SpectrumFile(
    IReadOnlyList<Spectrum> Spectra, SpectrumInterpretation Interpretation, IReadOnlyList<string> Warnings)
{
    public const long MaxBytes = 128L << 20;
    public const int MaxPoints = 5_000_000;
    internal const int MaxSpectra = 250_000;

    public static SpectrumFile Read(string path, SpectrumReadOptions? options = null)
    {
        using var file = InputFile.Open(path);
        return Read(file, options);
    }

    /// <summary>Reads the whole stream and leaves it open, so one that can seek can be read again with other options.</summary>
    public static SpectrumFile Read(Stream stream, SpectrumReadOptions? options = null)
    {
        options ??= new SpectrumReadOptions();
        using var table = TableReader.Open(InputFile.Seekable(stream, MaxBytes), options.Table);
        var import = new SpectrumImport(table, SpectrumFormat.Recognise(table), options);
        import.Format.Read(import);
        return import.Finish();
    }

    /// <summary>For an upload, whose stream allows no blocking read.</summary>
    public static async Task<SpectrumFile> ReadAsync(
        Stream stream, SpectrumReadOptions? options = null, CancellationToken cancellation = default)
    {
        using var copy = await InputFile.CopyAsync(stream, MaxBytes, cancellation);
        return await Task.Run(() => Read(copy, options), cancellation);
    }
}
