using System.Numerics;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Cole;

/// <summary>Fits the Cole model to row after row, leaving out the tones that have no value in a row.</summary>
internal sealed class RowFitter(IReadOnlyList<double> frequenciesHz)
{
    private readonly bool[] _hasValue = new bool[frequenciesHz.Count];
    private readonly Complex[] _ohms = new Complex[frequenciesHz.Count];
    private ColeFitter? _fitter;

    public RowFitter(Track track)
        : this([.. track.Tones.Select(tone => tone.FrequencyHz)])
    {
    }

    /// <summary>A transfer impedance, as each pattern of a scan gives, is not that of any one piece of tissue.</summary>
    public static bool Suits(Track track) => track is { Kind: TrackKind.Impedance, ScanStep: null }
        && track.Tones.DistinctBy(tone => tone.FrequencyHz).Count() >= ColeFitter.MinTones;

    /// <summary>Null if too few tones have a value.</summary>
    public ColeFit? Fit(ReadOnlySpan<Complex> ohms)
    {
        var (count, hasChanged) = (0, false);
        for (var tone = 0; tone < _hasValue.Length; tone++)
        {
            var hasValue = tone < ohms.Length && Complex.IsFinite(ohms[tone]);
            hasChanged |= hasValue != _hasValue[tone];
            _hasValue[tone] = hasValue;
            if (hasValue)
            {
                _ohms[count++] = ohms[tone];
            }
        }

        _fitter = hasChanged ? NewFitter() : _fitter;
        return _fitter is not null && _fitter.TryFit(_ohms.AsSpan(0, count), out var fit) ? fit : null;
    }

    private ColeFitter? NewFitter()
    {
        double[] hertz = [.. frequenciesHz.Where((_, tone) => _hasValue[tone])];
        return hertz.Distinct().Count() >= ColeFitter.MinTones ? new ColeFitter(hertz) : null;
    }
}
