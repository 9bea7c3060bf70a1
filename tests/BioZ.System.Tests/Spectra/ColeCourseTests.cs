using BioZ.Storage.Sessions;
using BioZ.SystemTests.Measures;
using static BioZ.SystemTests.Spectra.SpectrumSamples;

namespace BioZ.SystemTests.Spectra;

public sealed class ColeCourseTests : SpectrumFolder
{
    /// <summary>40 s in which R0 climbs 1 Ω a second, with one frame at 900 Ω, a resistor, clipping and a gap.</summary>
    private SessionReader Open() => Store.Open(Rita, Record(Store, 40_000, row => row switch
    {
        3001 => (hertz => Cole(hertz, 900), FrameQuality.None),
        >= 1024 and < 1280 => (_ => 300, FrameQuality.None),
        >= 2000 and < 2010 => (_ => 1, FrameQuality.Clipped),
        >= 4096 and < 4608 => null,
        _ => (hertz => Cole(hertz, 500 + (row / 1000.0)), FrameQuality.None),
    }));

    [Fact]
    public void A_short_range_has_every_frame_and_a_long_one_says_that_it_has_means()
    {
        using var session = Open();
        var frames = ColeCourses.Of(session, new(0.5, 10));

        Assert.Equal((9500 - 256 - 10 - 512, 256, 10), (frames.Determined, frames.Undetermined, frames.UnusableFrames));
        Assert.Equal(509, frames.Fits.Single(each => each.Row == 9000).Fit!.Value.R0Ohms, 0.01);
        Assert.StartsWith("Every frame is fitted. Left out: 256 of 8,978 fits", frames.Caption());
        var drawn = frames.Summarize()[0].Figures[0].Panels[0].Series[0].Points;
        Assert.Equal(900, drawn.Single(point => point.X == 3.001).Y, 0.01);
        Assert.Contains((4.096, double.NaN), drawn);
        Assert.Equal((9500 - 10 - 512) / 9500.0, frames.UsableShare, 1e-9);
        Assert.InRange(drawn.Count, 1000, 3000);

        var means = ColeCourses.Of(session, new(0, 40));

        Assert.Equal((2, 10), (means.Undetermined, means.UnusableFrames));
        Assert.StartsWith("Each point is a fit to the mean of 128 frames. In a range of 32 s", means.Caption());
        Assert.All(means.Fits.Where(each => each.Row is > 4096 and < 4608), each => Assert.Null(each.Fit));
        Assert.All(
            means.Fits.Where(each => each.Row > 5000),
            each => Assert.Equal(500 + (each.Row / 1000.0), each.Fit!.Value.R0Ohms, 0.01));
    }

    [Fact]
    public void A_course_runs_through_all_tracks_of_an_input()
    {
        var sweeps = Read(Table("f,re,im", (hertz, ohms) => $"{hertz},{ohms.Real},{ohms.Imaginary}", 410, 420, 430));
        var narrower = sweeps.Spectra[1].Where((hertz, _) => hertz > 5e3);
        var id = Library.Import(Olga, "a.csv", sweeps with { Spectra = [sweeps.Spectra[0], narrower, sweeps.Spectra[2]] }, new());
        using var session = Store.Open(Rita, id.SessionId);

        var fits = ColeCourses.Of(session, new(0, 3)).Fits;

        Assert.Equal(2, session.Tracks.Count);
        Assert.Equal([(0, 410), (1, 420), (2, 430)], fits.Select(each => (each.Row, Math.Round(each.Fit!.Value.R0Ohms, 2))));
    }
}
