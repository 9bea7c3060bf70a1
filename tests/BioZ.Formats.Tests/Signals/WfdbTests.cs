using BioZ.Formats.Signals;

namespace BioZ.Formats.Tests.Signals;

public sealed class WfdbTests
{
    [Theory]
    [InlineData("binformats.hea", 10, 499)]
    [InlineData("100_3chan.dat", 3, 999)]
    [InlineData("3000003_0003", 2, 1028)]
    [InlineData("a103l.mat", 3, 82_500)]
    [InlineData("03700181.hea", 3, 300_000)]
    [InlineData("multi-segment/041s/041s.hea", 7, 8000)]
    [InlineData("multi-segment/s25047/s25047-2704-05-04-10-44.hea", 3, 543_240)]
    [InlineData("multi-segment/s25047/s25047-2704-05-04-10-44n.hea", 7, 72)]
    public void Public_records_match_the_checksums_in_their_headers(string name, int signals, int samples)
    {
        var file = Public(name);

        Assert.Empty(file.Warnings);
        Assert.Equal((signals, samples), (file.Signals.Count, file.Signals[0].Samples.Length));
    }

    [Fact]
    public void Rates_baselines_and_skew_follow_the_header()
    {
        var file = Public("03700181.hea");

        Assert.Equal([500.0, 125, 125], file.Signals.Select(signal => signal.RateHz));
        Assert.Equal(((-943 + 1605) / 12.84f, "mmHg"), (file.Pick("abp").Samples[0], file.Pick("abp").Unit));
        Assert.Equal([new SignalGap(74_996 / 125.0, 4 / 125.0)], file.Pick("Resp").Gaps());
        Assert.Equal(new DateTime(1994, 8, 15, 17, 27, 45), file.Start);
    }

    [Fact]
    public void Segments_keep_their_own_gain_and_leave_gaps()
    {
        var file = Public("multi-segment/s25047/s25047-2704-05-04-10-44.hea");

        Assert.Equal(new SignalGap(0, 25_740 / 125.0), file.Pick("II").Gaps().First());
        Assert.Equal(-24 / 86f, file.Pick("II").Samples[25_740]);
        Assert.Equal(-20 / 67f, file.Pick("II").Samples[25_740 + 28_637]);
        Assert.Equal((-74 + 100) / 1.25f, file.Pick("ABP").Samples[^93_975]);
    }

    [Fact]
    public void Record_101_has_its_published_beats()
    {
        var annotations = SignalFile.Read(Needs.Data("ecg/101.hea")).Annotations;

        Assert.Equal((1865, 1860), (annotations.Count(label => label.IsBeat), annotations.Count(label => label.Label == "N")));
        Assert.Equal(("+", "(N"), (annotations[0].Label, annotations[0].Note));
    }

    [Fact]
    public void Damage_is_named_and_the_rest_loads()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(
            folder["r.hea"], "r 2 100 3 10:00:00 31/02/2020\na.dat 16 10/uV 16 0 1 7 0 A\nb.dat 16 10 16 0 1 6 0 B\n");
        File.WriteAllBytes(folder["a.dat"], [1, 0, 2, 0, 3, 0]);
        File.WriteAllBytes(folder["b.dat"], [0, 0x80, 0xFF, 0xFF, 3]);

        var file = SignalFile.Read(folder["r.hea"]);

        Assert.Equal([0.1f, 0.2f, 0.3f], file.Pick("a").Samples);
        Assert.Equal([float.NaN, -0.1f, float.NaN], file.Pick("b").Samples);
        Assert.Collection(file.Warnings, Has("checksum"), Has("2 of 3"), Has("31/02/2020"));

        static Action<string> Has(string text) => warning => Assert.Contains(text, warning);
    }

    [Theory]
    [InlineData("", "not a WFDB header")]
    [InlineData("r 2 100\nr.dat 16", "describes 1")]
    [InlineData("r 1 0\nr.dat 16", "0 Hz")]
    [InlineData("r 1 100\nother.dat 16", "other.dat")]
    [InlineData("r 1 100\n../r.dat 16", "same folder")]
    [InlineData("r 1 100\nr.dat 516", "format 516")]
    [InlineData("r 1 100 99999999999\nr.dat 16", "million samples")]
    public void A_header_that_cannot_be_followed_is_refused(string header, string cause)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["r.hea"], header);
        File.WriteAllBytes(folder["r.dat"], [0, 0]);

        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => SignalFile.Read(folder["r.hea"])).Message);
    }

    private static SignalFile Public(string name) => SignalFile.Read(Path.Combine(Needs.Data("formats/wfdb"), name));
}
