using System.Numerics;
using BioZ.Impedance.Spectra;

namespace BioZ.Formats.Spectra;

/// <summary>A spectrum while it is being read.</summary>
internal sealed class Sweep(string label)
{
    // Instruments report the frequency they achieved, which differs a little from sweep to sweep.
    private const double SameFrequency = 1e-4;

    private readonly List<double> _hertz = [];
    private readonly List<Complex> _ohms = [];

    public int Count => _hertz.Count;

    public void Add(double hertz, Complex ohms)
    {
        _hertz.Add(hertz);
        _ohms.Add(ohms);
    }

    /// <summary>Whether this frequency returns to the sweep's start or, unless blocks are joined, jumps back past it.</summary>
    public bool RestartsAt(double hertz, bool joinsBlocks)
    {
        if (Count < 2)
        {
            return false;
        }

        var (travelled, offset) = (Math.Log(_hertz[^1] / _hertz[0]), Math.Log(hertz / _hertz[0]));
        return Math.Abs(travelled) > 10 * SameFrequency
            && (Math.Abs(offset) < SameFrequency || (!joinsBlocks && Count > 3 && offset / travelled < 0));
    }

    public Spectrum ToSpectrum() => new(_hertz, _ohms, label);
}
