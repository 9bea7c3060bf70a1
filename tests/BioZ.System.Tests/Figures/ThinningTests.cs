using BioZ.Analysis.Figures;
using BioZ.Storage.Sessions;

namespace BioZ.SystemTests.Figures;

[Quick]
public sealed class ThinningTests
{
    private const double Gap = double.NaN;

    [Fact]
    public void Each_bin_keeps_its_extremes_and_its_gap_in_their_order()
    {
        double[] values = [5, 9, 1, 5, 3, Gap, 8, 4, 2, 2, 2, 2, Gap, Gap];

        var line = Thinning.Of([.. values.Select((value, at) => ((double)at, value))], bins: 4);

        Assert.Equal([(1, 9), (2, 1), (4, 3), (5, Gap), (6, 8), (8, 2), (12, Gap)], line);
    }

    [Fact]
    public void An_envelope_that_falls_is_drawn_falling_and_its_gap_breaks_the_line()
    {
        EnvelopeBin[] bins =
        [
            new(0, 4, 7, 9, FrameQuality.None), new(4, 8, 3, 6, FrameQuality.None),
            new(8, 20, float.NaN, float.NaN, FrameQuality.Missing), new(20, 21, 1, 1, FrameQuality.None),
        ];

        Assert.Equal([(0, 7), (1.5, 9), (2, 6), (3.5, 3), (4, Gap), (10, 1)], Thinning.Of(bins, row => row / 2.0));
    }

    [Fact]
    public void Means_lie_in_a_band_of_extremes_and_empty_bins_break_them_once()
    {
        var bins = new PlotBin[5];
        bins[1].Add(10, 2);
        bins[1].Add(12, 6);
        bins[4].Add(40, 7);

        var means = Thinning.MeansOf(bins, "", ThemeColour.Accent);

        Assert.Equal([(11, 4), (11, Gap), (40, 7)], means.Points);
        Assert.Equal([(2, 6), (Gap, Gap), (7, 7)], means.Band!);
    }
}
