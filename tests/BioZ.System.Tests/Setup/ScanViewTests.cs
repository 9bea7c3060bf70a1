using System.Numerics;
using BioZ.Impedance.Excitation;
using BioZ.Impedance.Planning;
using BioZ.Storage.Sessions;
using BioZ.Web.Scans;
using BioZ.Web.Setup.Electrodes;
using BioZ.Web.Setup.Excitations;

namespace BioZ.SystemTests.Setup;

public sealed class ScanViewTests
{
    [Fact]
    public void Patterns_are_read_as_typed_or_pasted() => Assert.Equal(
        [new(1, 2, 3, 4), new(1, 2, 4, 5), new(2, 3, 15, 16), new ElectrodePattern(9, 1, 9, 1)],
        ScanText.Parse("1,2,3,4\r\n1\t2\t4\t5\n\n 2; 3; 15; 16 \n9 1, 9 1\n", 16));

    [Theory]
    [InlineData("1,2,3,4\n\n5,5,6,7", "Line 3: Electrode 5 would short the source")]
    [InlineData("1,2,3,17", "Use 1 to 16")]
    [InlineData("1,2,3", "Line 1: '1,2,3' is not an electrode pattern")]
    [InlineData("1,2,3,4\n1 2 3 4", "Line 2: It repeats line 1")]
    [InlineData(" \n", "Give 1 to 1024 patterns")]
    public void A_faulty_line_is_named(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<FormatException>(() => ScanText.Parse(text, 16)).Message);

    [Theory]
    [InlineData(13e3, "direct")]
    [InlineData(113e3, "13 kHz")]
    [InlineData(87e3, "13 kHz, mirrored")]
    [InlineData(999e3, "1 kHz, mirrored")]
    public void An_alias_is_where_the_sample_rate_folds_the_tone(double frequencyHz, string alias) =>
        Assert.Equal(alias, SetupPicture.AliasOf(frequencyHz, new ToneBand(100, 1e3, 1e6)));

    [Fact]
    public void An_adjacent_scan_is_a_square_with_a_band_left_empty_around_each_drive()
    {
        var patterns = ElectrodeScan.Adjacent(16).Patterns;
        var grid = ScanGrid.Of([.. patterns.Select(pattern => new ScanCell(pattern, null, default))]);

        Assert.Equal(grid.Columns, grid.Rows.Select(row => row.Name));
        Assert.Equal(("1–2", "16–1"), (grid.Columns[0], grid.Columns[^1]));
        Assert.Equal([3, 4, 5], Enumerable.Range(0, 16).Where(column => grid.Rows[4].Steps[column] is null));
        Assert.Equal(new(5, 6, 10, 11), patterns[grid.Rows[4].Steps[9]!.Value]);
    }

    [Fact]
    public void Magnitudes_are_shaded_by_their_logarithm_and_flagged_cells_stay_off_the_scale()
    {
        static ScanCell Cell(double ohms, FrameQuality quality = default) =>
            new(new(1, 2, 3, 4), [new Complex(ohms, 0)], quality);
        ScanCell[] cells = [Cell(-1), Cell(256), Cell(1e6, FrameQuality.LeadOff), Cell(1e-6, FrameQuality.Settling)];

        var scale = ScanScale.Of(cells, 0, TrackQuantity.Magnitude)!;

        Assert.Equal([0, 1, 4, 7, 7], new double[] { 1, 3, 17, 129, 256 }.Select(scale.ShadeOf));
        Assert.Equal(16, scale.EdgeOf(4), 9);
        Assert.Equal(127.5, ScanScale.Of(cells, 0, TrackQuantity.Resistance)!.EdgeOf(4), 9);
        Assert.Null(ScanScale.Of(cells[2..], 0, TrackQuantity.Magnitude));
    }
}
