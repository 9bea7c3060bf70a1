using BioZ.Acquisition.Live;
using BioZ.Storage.Sessions;
using BioZ.Web.Live;

namespace BioZ.SystemTests.Live;

public class StripFeedTests
{
    private const float Sound = 0, Flagged = 1, HasGap = 2, None = float.NaN;

    [Fact]
    public void A_bin_goes_out_unfinished_and_again_when_it_has_grown_and_keeps_its_spike()
    {
        var (live, take) = Feed(rateHz: 1000, binMs: 4);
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
        var (live, take) = Feed(rateHz: 1000 / 80.0, binMs: 40);
        Write(live, 0, [5]);
        Assert.Equal([0, 2, 5, 5, Sound, 5, 5, Sound], take());

        Write(live, 2, [6]);
        Assert.Equal([2, 4, None, None, HasGap, None, None, HasGap, 6, 6, Sound, 6, 6, Sound], take());
    }

    private static (LiveTrack Live, Func<List<float>> Take) Feed(double rateHz, int binMs)
    {
        var live = new LiveTrack(
            new Track { Id = 1, Kind = TrackKind.Baseband, Module = "V0001", Signal = "ecg", Unit = "V", RateHz = rateHz });
        var feed = new StripFeed(new Strip("", "", "", "", live, (_, values) => values[0]), binMs);
        return (live, Take);

        List<float> Take()
        {
            List<float> message = [];
            feed.AppendNewBins(message, headBin: 0);
            return message;
        }
    }

    private static void Write(LiveTrack live, long firstRow, float[] values, FrameQuality quality = FrameQuality.None) =>
        live.Write(firstRow, values, quality, new(1, 25, 0, []));
}
