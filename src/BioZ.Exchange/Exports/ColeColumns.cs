using BioZ.Analysis.Cole;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>A value of a Cole fit, under its name in CSV and HDF5.</summary>
internal sealed record ColeColumn(string Name, string Unit, Func<ColeFit, double> Of);

/// <summary>The columns that a Cole fit adds to each exported row of one track.</summary>
internal sealed class ColeColumns(Track track)
{
    private readonly RowFitter _fitter = new(track);

    public static IReadOnlyList<ColeColumn> All { get; } =
    [
        .. ColeParameter.All.Select(each =>
            new ColeColumn(each.Column, each.Unit switch { "Ω" => "ohm", "" => "1", var unit => unit }, each.Of)),
        new("relative_rms", "1", fit => fit.RelativeRms),
        new("determined", "1", fit => fit.IsDetermined ? 1 : 0),
    ];

    public static bool Suits(TrackSlice slice) => RowFitter.Suits(slice.Track);

    /// <summary>Null unless the export asks for fits and the track suits them.</summary>
    public static ColeColumns? IfAsked(ExportScope scope, TrackSlice slice) =>
        scope.Cole && Suits(slice) ? new(slice.Track) : null;

    /// <summary>Null for a row that does not describe the load.</summary>
    public ColeFit? Fit(RowBatch batch, int row) => batch.Rows[row].IsUsable ? _fitter.Fit(batch.Values(row)) : null;

    /// <summary>The fit as <see cref="All"/>, with NaN where there is none.</summary>
    public void Fit(RowBatch batch, int row, Span<float> columns)
    {
        var fitted = Fit(batch, row);
        for (var column = 0; column < columns.Length; column++)
        {
            columns[column] = fitted is { } fit ? (float)All[column].Of(fit) : float.NaN;
        }
    }
}
