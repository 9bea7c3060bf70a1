using BioZ.Impedance.Spectra;

namespace BioZ.Exchange.Spectra;

/// <summary>A track that has spectra, as a person would pick it.</summary>
public sealed record TrackChoice(int Id, string Title)
{
    /// <inheritdoc cref="SpectrumAddress.Source"/>
    public string? Source { get; init; }
}

/// <summary>A spectrum, with where it comes from and what must be said of it.</summary>
/// <param name="Name">Tells it from others in a legend.</param>
public sealed record LoadedSpectrum(string Name, Spectrum Spectrum)
{
    /// <summary>With nothing left open, so that it names the same values later. Null for a file that is not stored.</summary>
    public SpectrumAddress? Address { get; init; }

    /// <summary>How many spectra its file has; null if BioZ measured it.</summary>
    public int? SpectraInFile { get; init; }

    /// <summary>Its session's tracks, if BioZ measured it.</summary>
    public IReadOnlyList<TrackChoice> Tracks { get; init; } = [];

    /// <summary>The quality flags of the frames that were averaged.</summary>
    public IReadOnlyList<string> Flags { get; init; } = [];

    /// <summary>How it was averaged.</summary>
    public string Remark { get; init; } = "";

    /// <summary>Those of the import that stored it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    internal static LoadedSpectrum OfFile(string fileName, Spectrum spectrum, int number, int count) =>
        new(count == 1 ? fileName : $"{fileName} #{number}", spectrum) { SpectraInFile = count };
}
