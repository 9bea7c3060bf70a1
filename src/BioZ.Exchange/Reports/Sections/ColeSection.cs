using BioZ.Analysis;
using BioZ.Analysis.Cole;
using BioZ.Analysis.Measures;
using BioZ.Impedance;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Spectra;

namespace BioZ.Exchange.Reports.Sections;

/// <summary>One track's Cole fits: of its mean spectrum, with uncertainties, and of its frames, against time.</summary>
internal static class ColeSection
{
    private const int MinTonesForExtraTerms = 6;

    /// <summary>Below this residual, Cole alone is as good as the calibration.</summary>
    private const double GoodEnoughRms = 1e-3;

    private static readonly Dictionary<string, string> Meanings = new()
    {
        ["R0"] = "Resistance at zero frequency",
        ["Rinf"] = "Resistance at infinite frequency",
        ["tau"] = "Time constant",
        ["alpha"] = "Exponent",
        ["Td"] = "Cable delay",
        ["Q"] = "Electrode's constant-phase coefficient",
        ["n"] = "Electrode's exponent",
        ["fc"] = "Characteristic frequency (derived)",
        ["Re"] = "Extracellular resistance (derived)",
        ["Ri"] = "Intracellular resistance (derived)",
        ["Cm"] = "Membrane capacitance (derived)",
    };

    /// <summary>Cole, followed by Cole with a delay or an electrode if that at least halves the residual.</summary>
    public static IReadOnlyList<SpectrumFit> Fit(Spectrum spectrum, CancellationToken cancel)
    {
        SpectrumFit With(string model) => SpectrumFitter.Fit(spectrum, ImpedanceModel.Parse(model), cancellation: cancel);
        try
        {
            var plain = With("cole");
            var better = spectrum.Count >= MinTonesForExtraTerms && plain.RelativeRms > GoodEnoughRms
                ? ((string[])["cole-delay", "cole-electrode"]).Select(With).MinBy(fit => fit.RelativeRms)
                : null;
            return better?.RelativeRms < plain.RelativeRms / 2 ? [plain, better] : [plain];
        }
        catch (InvalidRequestException)
        {
            // A short circuit, or a sweep of too many points: the rest of the report still stands.
            return [];
        }
    }

    public static bool FindsArc(SpectrumFit fit) =>
        fit["R0"].Value > fit["Rinf"].Value && fit["R0"].Concern == FitConcern.None && fit["tau"].Concern == FitConcern.None;

    /// <param name="course">Null for a single spectrum.</param>
    /// <param name="across">What the rows are placed by, such as "time".</param>
    public static IEnumerable<ReportPart> Parts(IEnumerable<MeanFit> fits, MeasureSummary? course, string across) =>
        fits.SelectMany(Fitted).Concat(course is null ? [] : Course(course, across));

    private static IEnumerable<ReportPart> Fitted(MeanFit mean)
    {
        var fit = mean.Fit;
        if (!FindsArc(fit))
        {
            yield return new Paragraph(
                $"The spectrum does not determine the arc of the model {fit.Model.Name}, so no parameters are given.");
            yield break;
        }

        string[] numbers = mean.HasStretches ? ["Value ± uncertainty", "Least", "Greatest"] : ["Value ± standard error"];
        yield return new Table(
            [$"Fit of the model {fit.Model.Name}", "Symbol", .. numbers],
            [.. fit.Parameters.Concat(fit.Derived).Select(value => (string[])
            [
                Meanings.GetValueOrDefault(value.Name, value.Name),
                value.Name,
                Words.Measured(value.Value, mean.Uncertainty(value), value.Unit) + value.Concern switch
                {
                    FitConcern.AtBound => " (on a bound)",
                    FitConcern.Undetermined => " (not determined)",
                    _ => "",
                },
                .. mean.HasStretches ? Extremes(mean.Variation(value), value.Unit) : [],
            ])],
            TextColumns: 2);
        var residual = fit.RelativeRms < 1e-6 ? "below 0.0001" : $"{100 * fit.RelativeRms:0.####}";
        var method = fit.Model.Name == "cole"
            ? "Z = Rinf + (R0 − Rinf) / (1 + (jω tau)^alpha), fitted to the spectrum above with weights by modulus."
            : "The extra term at least halves the residual of the plain Cole model.";
        var variation = mean.HasStretches
            ? " The model was also fitted to up to ten equal stretches, which give the least and greatest values. Each "
                + "uncertainty is the root sum of squares of the standard error and the standard deviation among those fits."
            : "";
        yield return new Paragraph(string.Join(' ', [
            method, $"The rms residual is {residual} %, and the standard errors follow from it.{variation}",
            .. fit.Warnings]));
    }

    private static string[] Extremes(Spread variation, string unit) => variation.Count > 1
        ? [Words.Measured(variation.Least, null, unit), Words.Measured(variation.Most, null, unit)]
        : ["–", "–"];

    private static IEnumerable<ReportPart> Course(MeasureSummary summary, string across)
    {
        var course = (ColeCourse)summary.Findings!;
        var count = new Paragraph(
            $"Cole fits against {across}: {Words.Count(course.Determined)} of {Words.Count(course.Spectra)} "
            + $"{course.SpectraWord()} determine an arc.");

        // The fit to the mean spectrum has already said how well the model suits.
        return course.Determined == 0 ? [count] : [count, .. MeasureSection.Body(summary.Results[0] with { Warnings = [] })];
    }
}
