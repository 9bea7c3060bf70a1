using System.Numerics;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;

namespace BioZ.Analysis.Cole;

/// <summary>Fits the Cole model to row after row, leaving out the tones that have no value in a row.</summary>
/// <remarks>Every Cole value of a row, live, in review, in an export or in the report, comes from here.</remarks>
internal sealed class RowFitter(IReadOnlyList<double> frequenciesHz)
{
    private readonly bool[] _hasValue = new bool[frequenciesHz.Count];
    private readonly Complex[] _ohms = new Complex[frequenciesHz.Count];
    private readonly Complex[] _row = new Complex[frequenciesHz.Count];
    private ColeFitter? _fitter;

    public RowFitter(Track track)
        : this([.. track.Tones.Select(tone => tone.FrequencyHz)])
    {
    }

    /// <summary>A transfer impedance, as each pattern of a scan gives, is not that of any one piece of tissue.</summary>
    public static bool Suits(Track track) => track is { Kind: TrackKind.Impedance, ScanStep: null }
        && track.Tones.DistinctBy(tone => tone.FrequencyHz).Count() >= ColeFitter.MinTones;

    /// <summary>The fit, if the values determine an arc.</summary>
    public ColeFit? Arc(ReadOnlySpan<Complex> ohms) => Fit(ohms) is { IsDetermined: true } fit ? fit : null;

    /// <inheritdoc cref="Fit(ReadOnlySpan{Complex})"/>
    /// <param name="row">As a track holds it: resistance and reactance for each tone.</param>
    public ColeFit? Fit(ReadOnlySpan<float> row)
    {
        for (var tone = 0; tone < _row.Length; tone++)
        {
            _row[tone] = new Complex(row[2 * tone], row[(2 * tone) + 1]);
        }

        return Fit(_row);
    }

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
