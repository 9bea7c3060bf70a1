using System.Collections.Immutable;
using BioZ.Formats.Spectra;
using BioZ.Formats.Tables;
using BioZ.Impedance;

namespace BioZ.Web.Spectra.Workspace;

/// <summary>A file that a page holds in memory, as it reads under some corrections.</summary>
public sealed class OpenedFile
{
    private readonly byte[] _bytes;

    /// <summary>Reads it. A file that cannot be read has a <see cref="Problem"/>, which a correction may cure.</summary>
    internal OpenedFile(string name, byte[] bytes, ImmutableDictionary<string, string> corrections, CancellationToken cancel)
    {
        (Name, _bytes, Corrections) = (name, bytes, corrections);
        var options = new SpectrumReadOptions();
        using var stream = new CancellableStream(bytes, cancel);
        try
        {
            options = ReadCorrection.ToOptions(corrections);
            Content = SpectrumFile.Read(stream, options);
        }
        catch (Exception failure) when (failure is InvalidDataException or FormatException or InvalidRequestException)
        {
            (Problem, Preview) = (failure.Message, TablePreview.Of(stream, options.Table));
        }
    }

    public string Name { get; }
    public int SizeBytes => _bytes.Length;

    /// <summary>By the names of <see cref="ReadCorrection.All"/>.</summary>
    public ImmutableDictionary<string, string> Corrections { get; }

    public SpectrumFile? Content { get; }
    public string? Problem { get; }

    /// <summary>Only with a problem.</summary>
    public TablePreview? Preview { get; }

    internal OpenedFile Corrected(ImmutableDictionary<string, string> corrections, CancellationToken cancel) =>
        new(Name, _bytes, corrections, cancel);

    /// <summary>Stops a reader at its next read. In a subclass of MemoryStream, reads into spans come here too.</summary>
    private sealed class CancellableStream(byte[] bytes, CancellationToken cancel) : MemoryStream(bytes, writable: false)
    {
        public override int Read(byte[] buffer, int offset, int count)
        {
            cancel.ThrowIfCancellationRequested();
            return base.Read(buffer, offset, count);
        }
    }
}
