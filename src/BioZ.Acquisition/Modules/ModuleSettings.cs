using BioZ.Impedance.Excitation;

namespace BioZ.Acquisition.Modules;

/// <summary>Everything that a module is set to before its output goes on.</summary>
/// <param name="TonesBySource">Sources that are not listed are cleared.</param>
/// <param name="RangesV">By channel.</param>
internal sealed record ModuleSettings(
    IReadOnlyDictionary<int, IReadOnlyList<Tone>> TonesBySource, IReadOnlyDictionary<int, double> RangesV)
{
    /// <summary>Null for the electrodes.</summary>
    public double? FixtureOhms { get; init; }

    /// <summary>How many times larger the resistor switched across the fixture's is, or null.</summary>
    public int? FixtureModulation { get; init; }

    public IReadOnlyList<Tone> Tones => [.. TonesBySource.Values.SelectMany(tones => tones)];
}
