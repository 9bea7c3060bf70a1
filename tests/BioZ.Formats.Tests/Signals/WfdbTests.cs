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
    [InlineData("r 1 100\nr.dat 16 1e+999", "a gain of")]
    [InlineData("r/2 1 100\ns 400000000\ns 1", "claims far more")]
    [InlineData("r/3 1 100\ns 1\n~ 400000000\ns 1", "claims far more")]
    public void A_header_that_cannot_be_followed_is_refused(string header, string cause)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["r.hea"], header);
        File.WriteAllText(folder["s.hea"], "s 1 100\nr.dat 16");
        File.WriteAllBytes(folder["r.dat"], [0, 0]);

        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => SignalFile.Read(folder["r.hea"])).Message);
    }

    [Theory]
    [InlineData("r 1 100 400000000\nr.dat 16 1")]
    [InlineData("r 1 100 999999999999999\nr.dat 16 1")]
    [InlineData("r/1 1 100\ns 400000000")]
    public void A_record_ends_with_its_data_whatever_length_the_header_claims(string header)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["r.hea"], header);
        File.WriteAllText(folder["s.hea"], "s 1 100\nr.dat 16 1");
        File.WriteAllBytes(folder["r.dat"], [1, 0, 2, 0]);

        var file = SignalFile.Read(folder["r.hea"]);

        Assert.Equal([1, 2], file.Signals[0].Samples);
        Assert.Contains("r.dat ends after 2 of ", Assert.Single(file.Warnings));
    }

    [Fact]
    public void An_exponent_may_have_three_digits()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["r.hea"], "r 1 3.6e+002 1\nr.dat 16 2.000000e+002(0)/uV 16 0 100 100 0 II");
        File.WriteAllBytes(folder["r.dat"], [100, 0]);

        var signal = SignalFile.Read(folder["r.hea"]).Pick("II");

        Assert.Equal((360, "uV", 0.5f), (signal.RateHz, signal.Unit, Assert.Single(signal.Samples)));
    }

    [Theory]
    [InlineData("r.hea", "rater_2")]
    [InlineData("r", ".rater_2")]
    [InlineData("r.rater_2", "RATER_2")]
    public void An_annotator_has_any_ending_and_needs_no_data_file(string record, string annotator)
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["r.hea"], "r 1 100\nr.dat 16");

        // Code 1 (N) after 50 samples, code 5 (V) after 100 more, and the closing word.
        File.WriteAllBytes(folder["r.rater_2"], [50, 1 << 2, 100, 5 << 2, 0, 0]);

        var labels = SignalFile.ReadAnnotations(folder[record], annotator).Annotations;

        Assert.Equal([(0.5, "N"), (1.5, "V")], labels.Select(label => (label.TimeS, label.Label)));
        Assert.Contains("no annotation file r.atr", Refusal("atr"));
        Assert.Contains("not a whole WFDB annotation file", Refusal("hea"));

        string Refusal(string other) =>
            Assert.Throws<InvalidDataException>(() => SignalFile.ReadAnnotations(folder[record], other)).Message;
    }

    private static SignalFile Public(string name) => SignalFile.Read(Path.Combine(Needs.Data("formats/wfdb"), name));
}
