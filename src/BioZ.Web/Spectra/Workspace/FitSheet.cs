using BioZ.Exchange.Exports;
using BioZ.Exchange.Spectra;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;

namespace BioZ.Web.Spectra.Workspace;

/// <summary>Fitted values as CSV: a row for each, in SI units, with all that is needed to repeat the fit.</summary>
internal static class FitSheet
{
    public static SavedFile Export(Actor actor, AuditLog audit, IReadOnlyList<(LoadedSpectrum Source, FitOutcome Outcome)> fits)
    {
        actor.Require(Roles.Any, "export a fit");
        var rows = new List<string>
        {
            SpreadsheetCsv.Row(
                "spectrum", "address", "quality", "model", "weighting", "points", "from_hz", "to_hz", "relative_rms",
                "kramers_kronig", "name", "value", "standard_error", "unit", "flag"),
        };
        foreach (var (source, (selected, fit, _, check, _)) in fits.Where(each => each.Outcome.Fit is not null))
        {
            audit.Append(new AuditEvent(actor, "spectrum.export", $"Exported the fit of {fit!.Model.Name} to {source.Name}.")
            {
                Subject = source.Address?.SessionId ?? "",
                Details = new { address = source.Address, model = fit.Model.Name, fit.RelativeRms },
            });
            rows.AddRange(fit.Parameters.Concat(fit.Derived).Select(value => SpreadsheetCsv.Row(
                source.Name, source.Address?.ToString(), string.Join(' ', source.Flags), fit.Model.Name,
                fit.Weighting.ToString().ToLowerInvariant(),
                selected!.Count, selected.FrequenciesHz.Min(), selected.FrequenciesHz.Max(),
                fit.RelativeRms, check is null ? null : check.IsConsistent ? "consistent" : "not consistent",
                value.Name, value.Value, value.StandardError, value.Unit, value.FlagText())));
        }

        return new SavedFile(
            "fit.csv", [.. SpreadsheetCsv.Encoding.Preamble, .. SpreadsheetCsv.Encoding.GetBytes(string.Concat(rows))]);
    }
}
