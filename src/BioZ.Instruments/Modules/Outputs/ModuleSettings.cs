using System.Collections.ObjectModel;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;

namespace BioZ.Instruments.Modules.Outputs;

/// <summary>Everything that a module is set to before its output goes on.</summary>
/// <param name="TonesBySource">Sources that are listed neither here nor with a waveform are cleared.</param>
/// <param name="RangesV">By channel.</param>
internal sealed record ModuleSettings(
    IReadOnlyDictionary<int, IReadOnlyList<Tone>> TonesBySource, IReadOnlyDictionary<int, double> RangesV)
{
    /// <summary>By source.</summary>
    public IReadOnlyDictionary<int, Waveform> Waveforms { get; init; } = ReadOnlyDictionary<int, Waveform>.Empty;

    /// <summary>By channel. Empty for a module without a matrix.</summary>
    public IReadOnlyDictionary<int, ElectrodePattern> Electrodes { get; init; } = ReadOnlyDictionary<int, ElectrodePattern>.Empty;

    /// <summary>Null for the electrodes.</summary>
    public double? FixtureOhms { get; init; }

    /// <summary>How many times larger the resistor switched across the fixture's is, or null.</summary>
    public int? FixtureModulation { get; init; }

    /// <summary>Each resistor of the ring fixture; null for the electrodes.</summary>
    public double? RingOhms { get; init; }

    /// <summary>All that counts towards the limit, the waveforms' whole spectra included.</summary>
    public IReadOnlyList<Tone> Tones =>
        [.. TonesBySource.Values.Concat(Waveforms.Values.Select(waveform => waveform.LimitTones)).SelectMany(tones => tones)];

    public bool Drives(int source) => TonesBySource.ContainsKey(source) || Waveforms.ContainsKey(source);
}
