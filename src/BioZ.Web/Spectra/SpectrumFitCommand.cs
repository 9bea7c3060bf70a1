using System.CommandLine;
using BioZ.Impedance.Fitting;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Spectra;

internal static class SpectrumFitCommand
{
    public static Command Create()
    {
        var model = new Option<string>("--model")
        {
            Description =
                $"{string.Join(", ", ImpedanceModel.Named.Select(named => named.Name))}, or a circuit such as R0-p(R1,CPE1).",
            DefaultValueFactory = _ => "cole",
        };
        var weighting = new Option<FitWeighting>("--weight")
        {
            Description = "Whether residuals count relative to the modulus, or in ohms.",
            DefaultValueFactory = _ => FitWeighting.Modulus,
        };
        var plot = ResidualPlot.CreateOption();
        var command =
            new Command("fit", "Fits a model to each spectrum; no starting guess is needed.") { model, weighting, plot };
        var input = new SpectrumInput(command);
        command.SetAction(async (call, cancellation) =>
        {
            var (chosen, weights) = (ImpedanceModel.Parse(call.GetRequiredValue(model)), call.GetValue(weighting));
            var (file, spectra) = input.Read(call);
            var fits = await NumberedSpectrum.AnalyseAsync(
                spectra, spectrum => SpectrumFitter.Fit(spectrum, chosen, weights, cancellation), cancellation);
            call.Print(
                new { Model = chosen.Name, Weighting = weights, Fits = fits.Select(ToJson), file.Interpretation, file.Warnings },
                () => string.Join("\n\n", fits.Select(each => string.Join('\n',
                    [each.Source.Title, .. each.Result is { } fit ? Lines(fit, call.GetValue(plot)) : [each.Error!]]))));
        });
        return command;
    }

    private static object ToJson((NumberedSpectrum Source, SpectrumFit? Fit, string? Error) outcome)
    {
        var (source, fit, error) = outcome;
        List<FittedValue> all = fit is null ? [] : [.. fit.Parameters, .. fit.Derived];
        return new
        {
            source.Number,
            source.Spectrum.Label,
            Parameters = fit?.Parameters.ToDictionary(each => each.Name, each => each.Value),
            fit?.RelativeRms,
            Derived = fit?.Derived.ToDictionary(each => each.Name, each => each.Value),
            StandardErrors = all.ToDictionary(each => each.Name, each => each.StandardError),
            Units = all.ToDictionary(each => each.Name, each => each.Unit),
            Flags = all.Where(each => each.Concern != FitConcern.None).ToDictionary(each => each.Name, each => each.Concern),
            Residuals = ResidualPlot.ToJson(fit?.Residuals),
            fit?.Warnings,
            Error = error,
        };
    }

    private static IEnumerable<string> Lines(SpectrumFit fit, bool plot) =>
    [
        $"{fit.Model.Name}: relative rms {ResidualPlot.Percent(fit.RelativeRms)}",
        .. fit.Parameters.Select(Line),
        .. fit.Derived.Count > 0 ? fit.Derived.Select(Line).Prepend("Derived:") : [],
        .. fit.Warnings,
        .. plot ? ResidualPlot.Lines(fit.Residuals) : [],
    ];

    private static string Line(FittedValue fitted) =>
        $"  {fitted.Name,-9} {fitted.ValueText(),-16} {fitted.ErrorText(),-16} {fitted.FlagText()}".TrimEnd();
}
