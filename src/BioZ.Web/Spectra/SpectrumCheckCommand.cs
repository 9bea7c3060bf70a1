using System.CommandLine;
using BioZ.Impedance;
using BioZ.Impedance.Fitting;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Spectra;

internal static class SpectrumCheckCommand
{
    public static Command Create()
    {
        var cutoff = new Option<string>("--cutoff")
        {
            Description =
                "Add RC elements until mu falls to this, as published. By default an information criterion picks their number.",
            HelpName = "MU",
        };
        var tolerance = new Option<string>("--tolerance")
        {
            Description = "The largest residual of a trusted point, as a share of its modulus.",
            HelpName = "SHARE",
            DefaultValueFactory = _ => "0.01",
        };
        var noCapacitor = new Option<bool>("--no-capacitor") { Description = "Leave the series capacitor out of the test." };
        var plot = ResidualPlot.CreateOption();
        var command = new Command("check", "Tests each spectrum against the Kramers-Kronig relations.")
        {
            cutoff, tolerance, noCapacitor, plot,
        };
        var input = new SpectrumInput(command);
        command.SetAction(async (call, cancellation) =>
        {
            var options = new KramersKronigOptions
            {
                Cutoff = call.GetValue(cutoff) is { } mu ? Quantity.Parse(mu, "") : null,
                Tolerance = Quantity.Parse(call.GetRequiredValue(tolerance), ""),
                SeriesCapacitor = !call.GetValue(noCapacitor),
            };
            var (file, spectra) = input.Read(call);
            var checks = await NumberedSpectrum.AnalyseAsync(
                spectra, spectrum => KramersKronig.Test(spectrum, options, cancellation), cancellation);
            var json = checks.Select(each => new
            {
                each.Source.Number,
                each.Source.Spectrum.Label,
                Consistent = each.Result?.IsConsistent,
                each.Result?.Elements,
                each.Result?.Mu,
                each.Result?.Residuals.RelativeRms,
                each.Result?.SuspectFrequenciesHz,
                Residuals = ResidualPlot.ToJson(each.Result?.Residuals),
                each.Error,
            });
            call.Print(new { Checks = json, file.Interpretation, file.Warnings }, () => string.Join("\n\n", checks.Select(each =>
                string.Join('\n',
                    [each.Source.Title, .. each.Result is { } result ? Lines(result, call.GetValue(plot)) : [each.Error!]]))));
        });
        return command;
    }

    private static IEnumerable<string> Lines(KramersKronigResult result, bool plot) =>
    [
        result.Verdict,
        FormattableString.Invariant($"M = {result.Elements}, mu = {result.Mu:0.000}, ")
            + $"relative rms {ResidualPlot.Percent(result.Residuals.RelativeRms)}, "
            + $"largest {ResidualPlot.Percent(result.Residuals.Largest)}",
        .. plot ? ResidualPlot.Lines(result.Residuals) : [],
    ];
}
