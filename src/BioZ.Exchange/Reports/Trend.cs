using BioZ.Analysis.Figures;
using BioZ.Exchange.Exports;

namespace BioZ.Exchange.Reports;

/// <summary>A value against time, in as many bins as a printed plot can show.</summary>
internal sealed class Trend(TrackSlice part)
{
    private const int MaxBins = 400;

    private readonly PlotBin[] _bins = new PlotBin[(int)Math.Clamp(((part.ToS - part.FromS) * part.RateHz) + 1e-6, 1, MaxBins)];

    public void Add(double timeS, double value)
    {
        var index = (int)(((timeS - part.FromS) / (part.ToS - part.FromS) * _bins.Length) + 1e-6);
        _bins[Math.Min(index, _bins.Length - 1)].Add(timeS, value);
    }

    /// <inheritdoc cref="Thinning.MeansOf"/>
    public Series Means(string name, ThemeColour colour) => Thinning.MeansOf(_bins, name, colour);
}
