using System.Numerics;
using BioZ.Analysis;
using BioZ.Impedance;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Spectra;

namespace BioZ.Exchange.Reports;

/// <summary>A model's fit to a track's mean spectrum, and how each value varies among fits to stretches of the track.</summary>
/// <remarks>The mean of many frames fits well even if the tissue changed, so its standard errors alone claim too much.</remarks>
internal sealed class MeanFit
{
    private readonly List<SpectrumFit> _ofStretches = [];

    /// <param name="stretches">Each one's mean at those frequencies; NaN where it has none.</param>
    public MeanFit(SpectrumFit fit, IEnumerable<double> frequenciesHz, IEnumerable<Complex[]> stretches, CancellationToken cancel)
    {
        Fit = fit;
        foreach (var ohms in stretches)
        {
            var points = frequenciesHz.Zip(ohms).Where(point => Complex.IsFinite(point.Second)).ToList();
            try
            {
                var spectrum = points.Count == 0
                    ? null
                    : new Spectrum(points.Select(point => point.First), points.Select(point => point.Second));
                _ofStretches.AddRange(spectrum is null ? [] : [SpectrumFitter.Fit(spectrum, fit.Model, cancellation: cancel)]);
            }
            catch (InvalidRequestException)
            {
                // A stretch with too few values, such as a sweep that was cut short, says nothing about the variation.
            }
        }
    }

    public SpectrumFit Fit { get; }
    public bool HasStretches => _ofStretches.Count > 1;

    /// <summary>Among the stretches that determine it.</summary>
    public Spread Variation(FittedValue value)
    {
        var spread = default(Spread);
        foreach (var each in _ofStretches.SelectMany(fit => fit.Parameters.Concat(fit.Derived))
            .Where(each => each.Name == value.Name && each.Concern != FitConcern.Undetermined))
        {
            spread.Add(each.Value);
        }

        return spread;
    }

    /// <summary>The root sum of squares of its standard error and its standard deviation among the stretches.</summary>
    public double? Uncertainty(FittedValue value) => Variation(value) is { Count: > 1 } variation
        ? double.Hypot(value.StandardError ?? 0, variation.Deviation)
        : value.StandardError;
}
