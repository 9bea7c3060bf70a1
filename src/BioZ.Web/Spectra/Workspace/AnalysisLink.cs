using BioZ.Exchange.Spectra;
using BioZ.Impedance.Fitting;
using Microsoft.AspNetCore.WebUtilities;

namespace BioZ.Web.Spectra.Workspace;

/// <summary>The Analysis page's address: its stored spectra, and the fit that is made when it is opened.</summary>
internal sealed record AnalysisLink(IReadOnlyList<SpectrumAddress> Spectra, FitSettings? Fit)
{
    /// <exception cref="FormatException">The link is damaged.</exception>
    public static AnalysisLink Parse(Uri address)
    {
        var query = QueryHelpers.ParseQuery(address.Query);
        string Text(string name) => query.GetValueOrDefault(name).ToString();
        var weighting = Text("weight") == "unit" ? FitWeighting.Unit : FitWeighting.Modulus;
        return new AnalysisLink(
            [.. query.GetValueOrDefault("spectrum").Select(text => SpectrumAddress.Parse(text ?? ""))],
            Text("model") == "" ? null : new(Text("model"), Text("from"), Text("to"), weighting, Text("points") == "capacitive"));
    }

    public override string ToString()
    {
        (string Name, string? Value)[] fit = Spectra.Count == 0 || Fit is null ? [] :
        [
            ("model", Fit.Model), ("from", Fit.From), ("to", Fit.To),
            ("weight", Fit.Weighting == FitWeighting.Unit ? "unit" : null),
            ("points", Fit.CapacitiveOnly ? "capacitive" : null),
        ];
        var query = Spectra.Select(each => (Name: "spectrum", Value: (string?)each.ToString())).Concat(fit);
        return QueryHelpers.AddQueryString(
            "analysis", query.Where(each => each.Value != "").Select(each => KeyValuePair.Create(each.Name, each.Value)));
    }
}
