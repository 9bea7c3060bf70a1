using BioZ.Exchange.Exports;
using BioZ.Impedance.Fitting;

namespace BioZ.Exchange.Reports;

/// <summary>One track's Cole parameters against time. Only fits that the data determine count.</summary>
internal sealed class ColeTrend
{
    public ColeTrend(SessionSlice slice, TrackSlice part)
    {
        Part = part;
        Parameters =
        [
            new("R0", "Ω", fit => fit.R0Ohms, new(part)), new("Rinf", "Ω", fit => fit.RinfOhms, new(part)),
            new("fc", "Hz", fit => fit.CharacteristicFrequencyHz, new(part)), new("alpha", "", fit => fit.Alpha, new(part)),
        ];
        Spreads = new Spread[Parameters.Length];
        var series = new ColeSeries(part.Track);
        foreach (var batch in slice.Read(part))
        {
            for (var row = 0; row < batch.Rows.Count; row++, Rows++)
            {
                if (series.Fit(batch, row) is { IsDetermined: true } fit)
                {
                    for (var each = 0; each < Parameters.Length; each++)
                    {
                        Parameters[each].Trend.Add(batch.Rows[row].TimeS, Parameters[each].Of(fit));
                        Spreads[each].Add(Parameters[each].Of(fit));
                    }
                }
            }
        }
    }

    public TrackSlice Part { get; }
    public Parameter[] Parameters { get; }

    /// <summary>One for each of <see cref="Parameters"/>.</summary>
    public Spread[] Spreads { get; }

    public long Rows { get; }
    public long Determined => Spreads[0].Count;

    internal sealed record Parameter(string Name, string Unit, Func<ColeFit, double> Of, Trend Trend);
}
