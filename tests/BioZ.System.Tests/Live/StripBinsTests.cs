using BioZ.Acquisition.Live;
using BioZ.Storage.Sessions;
using BioZ.Web.Live;

namespace BioZ.SystemTests.Live;

public class StripBinsTests
{
    private const float Sound = 0, Flagged = 1, HasGap = 2, None = float.NaN;

    [Fact]
    public void A_bin_goes_out_unfinished_and_again_when_it_has_grown_and_keeps_its_spike()
    {
        var (live, take) = Thinned(rateHz: 1000, binMs: 4);
        Write(live, 0, [5, 9, 5, 5, 7]);
        Assert.Equal([0, 2, 5, 9, Sound, 7, 7, Sound], take());
        Assert.Equal([2, 0], take());

        Write(live, 5, [6, 1]);
        Write(live, 8, [3], FrameQuality.Clipped);
        Assert.Equal([1, 2, 7, 1, HasGap, 3, 3, Flagged], take());
    }

    [Fact]
    public void A_sweep_fills_the_bins_that_it_covers_and_a_missing_one_stays_a_gap()
    {
        var (live, take) = Thinned(rateHz: 1000 / 80.0, binMs: 40);
        Write(live, 0, [5]);
        Assert.Equal([0, 2, 5, 5, Sound, 5, 5, Sound], take());

        Write(live, 2, [6]);
        Assert.Equal([2, 4, None, None, HasGap, None, None, HasGap, 6, 6, Sound, 6, 6, Sound], take());
    }

    [Fact]
    public void A_track_that_is_off_the_millisecond_grid_lands_in_the_bins_of_its_times()
    {
        // Rows of 0.4 ms from 4.1 ms on. A row belongs to the bin in which it ends.
        var (live, take) = Thinned(rateHz: 2500, binMs: 2);
        live.WriteFrom(4.1, [1, 2, 3, 4, 5, 6], FrameQuality.None, new(1, 25, 0, []));

        Assert.Equal([0, 4, None, None, HasGap, None, None, HasGap, 1, 4, HasGap, 5, 6, Sound], take());
    }

    [Fact]
    public void A_stamped_row_is_held_until_the_next_unless_that_is_overdue()
    {
        var (live, take) = Thinned(rateHz: 50, binMs: 40, TrackAxis.Stamped);
        live.WriteStamped([10, 35], [5, 2], FrameQuality.None);
        Assert.Equal([0, 1, 5, 2, Sound], take());

        live.WriteStamped([85, 170], [7, 8], FrameQuality.None);
        Assert.Equal([0, 5, 5, 2, Sound, 2, 2, Sound, 7, 7, Sound, None, None, HasGap, 8, 8, Sound], take());
    }

    private static (LiveTrack Live, Func<List<float>> Take) Thinned(double rateHz, int binMs, TrackAxis axis = TrackAxis.Regular)
    {
        var track = new Track { Id = 1, Kind = TrackKind.Baseband, Module = "V1", Signal = "ecg", Unit = "V", RateHz = rateHz };
        var live = new LiveTrack(track with { Axis = axis });
        var bins = new StripBins(new Strip("", "", "", "", live, (_, values) => values[0]), binMs);
        return (live, Take);

        List<float> Take()
        {
            List<float> message = [];
            bins.AppendNewBins(message, headBin: 0);
            return message;
        }
    }

    private static void Write(LiveTrack live, long firstRow, float[] values, FrameQuality quality = FrameQuality.None) =>
        live.Write(firstRow, values, quality, new(1, 25, 0, []));
}
