using BioZ.Impedance;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Spectra;

namespace BioZ.Web.Spectra.Workspace;

/// <summary>A fit and a Kramers-Kronig test of the same points. Either may be missing, with the reason.</summary>
public sealed record FitOutcome(
    Spectrum? Selected, SpectrumFit? Fit, string? FitProblem, KramersKronigResult? Check, string? CheckProblem);

/// <summary>A fit as the user asks for it, in the words of the form and of a link.</summary>
/// <param name="From">A frequency such as <c>5k</c>, or empty; likewise <paramref name="To"/>.</param>
public sealed record FitSettings(
    string Model = "cole", string From = "", string To = "", FitWeighting Weighting = FitWeighting.Modulus,
    bool CapacitiveOnly = false)
{
    /// <summary>Checks the settings, and gives what analyses a spectrum with them.</summary>
    /// <exception cref="FormatException">The model or a frequency cannot be read.</exception>
    internal Func<Spectrum, CancellationToken, FitOutcome> Prepare()
    {
        var model = ImpedanceModel.Parse(Model);
        var fromHz = string.IsNullOrWhiteSpace(From) ? 0 : Quantity.Parse(From, "Hz");
        var toHz = string.IsNullOrWhiteSpace(To) ? double.PositiveInfinity : Quantity.Parse(To, "Hz");
        return (spectrum, cancel) =>
        {
            var (selected, none) = Try(() => spectrum.Where(
                (hertz, ohms) => hertz >= fromHz && hertz <= toHz && (!CapacitiveOnly || ohms.Imaginary < 0)));
            if (selected is null)
            {
                return new FitOutcome(null, null, none, null, null);
            }

            var (fit, fitProblem) = Try(() => SpectrumFitter.Fit(selected, model, Weighting, cancel));
            var (check, checkProblem) = Try(() => KramersKronig.Test(selected, cancellation: cancel));
            return new FitOutcome(selected, fit, fitProblem, check, checkProblem);
        };
    }

    private static (T? Result, string? Problem) Try<T>(Func<T> work)
        where T : class
    {
        try
        {
            return (work(), null);
        }
        catch (InvalidRequestException refusal)
        {
            return (null, refusal.Message);
        }
    }
}
