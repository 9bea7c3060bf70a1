using System.Numerics;
using BioZ.Analysis.Cole;
using BioZ.Impedance.Fitting;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>A value of a Cole fit, under its name in CSV and HDF5.</summary>
internal sealed record ColeColumn(string Name, string Unit, Func<ColeFit, double> Of);

/// <summary>Fits the Cole model to row after row of one track.</summary>
internal sealed class ColeSeries(Track track)
{
    private readonly RowFitter _fitter = new(track);
    private readonly Complex[] _ohms = new Complex[track.Tones.Count];

    public static IReadOnlyList<ColeColumn> Columns { get; } =
    [
        new("r0_ohm", "ohm", fit => fit.R0Ohms),
        new("rinf_ohm", "ohm", fit => fit.RinfOhms),
        new("tau_s", "s", fit => fit.TauS),
        new("alpha", "1", fit => fit.Alpha),
        new("fc_hz", "Hz", fit => fit.CharacteristicFrequencyHz),
        new("ri_ohm", "ohm", fit => fit.IntracellularOhms),
        new("relative_rms", "1", fit => fit.RelativeRms),
        new("determined", "1", fit => fit.IsDetermined ? 1 : 0),
    ];

    public static bool Suits(TrackSlice slice) => RowFitter.Suits(slice.Track);

    /// <summary>Null unless the export asks for fits and the track suits them.</summary>
    public static ColeSeries? IfAsked(ExportScope scope, TrackSlice slice) =>
        scope.Cole && Suits(slice) ? new(slice.Track) : null;

    /// <summary>Null for a row that does not describe the load.</summary>
    public ColeFit? Fit(RowBatch batch, int row)
    {
        var values = batch.Values(row);
        for (var tone = 0; tone < _ohms.Length; tone++)
        {
            _ohms[tone] = new Complex(values[2 * tone], values[(2 * tone) + 1]);
        }

        return batch.Rows[row].IsUsable ? _fitter.Fit(_ohms) : null;
    }

    /// <summary>The fit as <see cref="Columns"/>, with NaN where there is none.</summary>
    public void Fit(RowBatch batch, int row, Span<float> columns)
    {
        var fitted = Fit(batch, row);
        for (var column = 0; column < columns.Length; column++)
        {
            columns[column] = fitted is { } fit ? (float)Columns[column].Of(fit) : float.NaN;
        }
    }
}
