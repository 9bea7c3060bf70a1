using System.Numerics;
using BioZ.Impedance.Spectra;

namespace BioZ.Impedance.Fitting;

public enum FitConcern
{
    None,

    /// <summary>The best value is at the end of its range: an exponent of 1, or in effect zero or infinity.</summary>
    AtBound,

    /// <summary>Its standard error exceeds it, or other parameters can make up for any change in it.</summary>
    Undetermined,
}

/// <param name="StandardError">Null on a bound, and where the data give none.</param>
public sealed record FittedValue(string Name, string Unit, double Value, double? StandardError, FitConcern Concern);

/// <summary>A model fitted to a spectrum.</summary>
public sealed class SpectrumFit
{
    private readonly double[] _values;

    internal SpectrumFit(
        Spectrum spectrum, ImpedanceModel model, FitWeighting weighting, double[] values, FitUncertainty uncertainty)
    {
        (Model, Weighting, _values) = (model, weighting, values);
        Parameters = [.. values.Select((value, i) => uncertainty.Parameter(i, value))];
        Derived = [.. model.Derived.Select(quantity => uncertainty.Derived(quantity, values))
            .Where(each => double.IsFinite(each.Value))];
        Residuals = new Residuals(spectrum, ImpedanceAt);
        Warnings = [.. Concerns(spectrum)];
    }

    public ImpedanceModel Model { get; }

    public FitWeighting Weighting { get; }

    public IReadOnlyList<FittedValue> Parameters { get; }

    /// <summary>
    /// Characteristic frequency <c>fc</c>, extra- and intracellular resistance <c>Re</c> and <c>Ri</c>, and the like.
    /// </summary>
    public IReadOnlyList<FittedValue> Derived { get; }

    public Residuals Residuals { get; }

    public double RelativeRms => Residuals.RelativeRms;

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>A parameter or a derived value.</summary>
    public FittedValue this[string name] =>
        Parameters.Concat(Derived).FirstOrDefault(each => each.Name == name)
            ?? throw new KeyNotFoundException($"The fit has no {name}.");

    /// <summary>The fitted curve.</summary>
    public Complex ImpedanceAt(double frequencyHz) => Model.ImpedanceAt(frequencyHz, _values);

    private IEnumerable<string> Concerns(Spectrum spectrum)
    {
        if (Flagged(FitConcern.AtBound) is { Length: > 0 } bounded)
        {
            yield return $"On a bound: {bounded}. A simpler model may fit as well.";
        }

        if (Flagged(FitConcern.Undetermined) is { Length: > 0 } open)
        {
            yield return $"The data cannot determine {open}: widen the band or use a simpler model.";
        }

        if (Model is ColeModel && _values[0] <= _values[1])
        {
            yield return "R0 is not above Rinf, unlike in tissue: check the sign of the imaginary part and the choice of model.";
        }
        else if (Model is ColeModel
            && (this["fc"].Value < spectrum.FrequenciesHz.Min() || this["fc"].Value > spectrum.FrequenciesHz.Max()))
        {
            yield return "The characteristic frequency lies outside the measured band, so most of the arc is extrapolated.";
        }

        if (2 * spectrum.Count == _values.Length)
        {
            yield return "There are as many parameters as measured numbers, so the residual says nothing about the model.";
        }
    }

    private string Flagged(FitConcern flag) =>
        string.Join(", ", Parameters.Where(each => each.Concern == flag).Select(each => each.Name));
}
