using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace BioZ.Cardio.PulseWaves;

/// <summary>The auto and cross spectra of two sites, averaged over Hann-windowed frames.</summary>
/// <remarks>
/// A bin holds the phase of what leaks into it, not of its own centre frequency, and on a pulse's steep spectrum that would bias
/// a delay by several percent. So each bin also keeps the mean frequency of its content, found with the window's derivative.
/// </remarks>
internal sealed class CrossSpectrum
{
    private readonly Sums[] _sums;
    private readonly int _size;
    private double _weights;
    private double _squaredWeights;

    public CrossSpectrum(double rateHz, int frameLength)
    {
        (RateHz, _size) = (rateHz, (int)BitOperations.RoundUpToPowerOf2((uint)frameLength));
        _sums = new Sums[_size / 2];
    }

    public double RateHz { get; }

    public double StepHz => RateHz / _size;

    /// <summary>The number of frames, or as many equal ones as the fading ones are worth.</summary>
    public double Frames => _weights == 0 ? 0 : _weights * _weights / _squaredWeights;

    /// <param name="fade">What is left of the earlier frames.</param>
    public void Add(double[] near, double[] far, double fade)
    {
        var (nears, fars) = (Transform(near), Transform(far));
        for (var bin = 1; bin < _sums.Length; bin++)
        {
            var ((x, xSlope), (y, ySlope), old) = (Split(nears, bin), Split(fars, bin), _sums[bin]);
            _sums[bin] = new Sums(
                (fade * old.Near) + x.MagnitudeSquared(), (fade * old.Far) + y.MagnitudeSquared(),
                (fade * old.Cross) + (x.Conjugate() * y),
                (fade * old.Offset) + (((xSlope.Conjugate() * y) - (x.Conjugate() * ySlope)) * Complex.ImaginaryOne / -2));
        }

        (_weights, _squaredWeights) = ((fade * _weights) + 1, (fade * fade * _squaredWeights) + 1);
    }

    public SpectralBin[] Bins() =>
    [
        .. _sums.Select((sums, bin) => sums.Cross.MagnitudeSquared() > 0
            ? new SpectralBin(
                bin * StepHz, (bin * StepHz) + ((sums.Offset / sums.Cross).Real * RateHz / Math.Tau), sums.Cross, sums.Near,
                sums.Far)
            : new SpectralBin(bin * StepHz, bin * StepHz, 0, 0, 0)),
    ];

    /// <summary>Undoes the packing of two real signals into one complex one.</summary>
    private static (Complex Plain, Complex Slope) Split(Complex[] packed, int bin) =>
        ((packed[bin] + packed[^bin].Conjugate()) / 2, (packed[bin] - packed[^bin].Conjugate()) * new Complex(0, -0.5));

    /// <summary>The frame less its mean: under the window in the real part, under the window's derivative in the other.</summary>
    private Complex[] Transform(double[] frame)
    {
        var (packed, mean, step) = (new Complex[_size], frame.Average(), Math.Tau / frame.Length);
        for (var index = 0; index < frame.Length; index++)
        {
            var (sin, cos) = Math.SinCos(step * index);
            packed[index] = (frame[index] - mean) * new Complex(1 - cos, step * sin);
        }

        Fourier.Forward(packed, FourierOptions.Matlab);
        return packed;
    }

    private readonly record struct Sums(double Near, double Far, Complex Cross, Complex Offset);
}

/// <param name="ContentHz">The mean frequency of what the bin holds.</param>
internal readonly record struct SpectralBin(double CentreHz, double ContentHz, Complex Cross, double NearPower, double FarPower)
{
    public double Coherence => Cross == 0 ? 0 : Math.Min(1, Cross.MagnitudeSquared() / (NearPower * FarPower));

    /// <summary>The cross spectrum with a delay taken out.</summary>
    public Complex Less(double delayS) => Cross * Complex.FromPolarCoordinates(1, Math.Tau * ContentHz * delayS);
}
