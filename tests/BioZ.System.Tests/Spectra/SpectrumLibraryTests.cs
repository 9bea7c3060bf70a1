using System.Numerics;
using BioZ.Exchange.Spectra;
using BioZ.Impedance;
using BioZ.Impedance.Fitting;
using BioZ.Impedance.Spectra;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Web.Spectra.Workspace;
using static BioZ.SystemTests.Spectra.SpectrumSamples;

namespace BioZ.SystemTests.Spectra;

public sealed class SpectrumLibraryTests : SpectrumFolder
{
    [Fact]
    public void Spectra_come_back_with_their_order_labels_and_digits()
    {
        var file = Read("f,re,im\n1,2,-3\n") with
        {
            Spectra =
            [
                new([1000.123456789, 10, 10], [new(0.1, -123456.7), new(1e-9, 0), Complex.Zero], "A1"),
                new([5, 6], [new(1.5, -0.3), new(2, -1)]),
                new([1000.123456789, 10, 10], [new(7.7, -8), new(9, -1), new(3, 4)], "B2"),
            ],
        };
        var imported = Library.Import(Olga, "/runs/wells.txt", file, new());

        Assert.Empty(imported.Warnings);
        Assert.All(file.Spectra, (expected, index) =>
        {
            var loaded = Library.Load(Rita, new(imported.SessionId, index + 1));
            Assert.Equal(
                ($"wells.txt #{index + 1}", expected.Label, 3), (loaded.Name, loaded.Spectrum.Label, loaded.SpectraInFile));
            Assert.Equal<double>(expected.FrequenciesHz, loaded.Spectrum.FrequenciesHz);
            Assert.Equal<Complex>(expected.ImpedancesOhms, loaded.Spectrum.ImpedancesOhms);
        });
        using var session = Store.Open(Rita, imported.SessionId);
        Assert.Equal([3, 2], session.Tracks.Select(track => track.Tones.Count));
        Assert.Empty(session.Header.Modules);
        Assert.Equal(SessionState.Complete, Store.Find(Rita, imported.SessionId).State);
        Assert.Contains(
            "from 1 to 3", Assert.Throws<InvalidRequestException>(() => Library.Load(Rita, new(imported.SessionId, 4))).Message);
    }

    [Fact]
    public void Rounding_is_reported_and_stays_with_the_session()
    {
        var imported = Library.Import(Olga, "long.csv", Read("f,re,im\n1,1.00000002,0\n"), new());

        Assert.Contains("up to 2.0e-8 of their modulus", Assert.Single(imported.Warnings));
        Assert.Equal(imported.Warnings, Library.Load(Rita, new(imported.SessionId)).Warnings);
    }

    [Fact]
    public void A_refused_import_stores_nothing()
    {
        var good = Read("f,re,im\n1,2,-3\n");
        var drifting = good with { Spectra = [.. Enumerable.Range(1, 20_001).Select(hertz => new Spectrum([hertz], [1]))] };

        Assert.Throws<ForbiddenException>(() => Library.Import(Rita, "a.csv", good, new()));
        Assert.Throws<InvalidRequestException>(() => Library.Import(Olga, "a.csv", good, new("Jane Doe")));
        Assert.Throws<InvalidRequestException>(() => Library.Import(Olga, "a.csv", Read("f,re,im\n1,1e39,-3\n"), new()));
        Assert.Throws<InvalidRequestException>(() => Library.Import(Olga, "a.csv", drifting, new()));
        Assert.Empty(Store.List(Rita));
    }

    [Fact]
    public void A_measured_range_is_the_mean_of_its_usable_frames()
    {
        // R0 is 400 Ω in the first second, then 500 and 600 by turns, with 100 clipped frames and 100 missing.
        var id = Record(Store, 3000, row => row switch
        {
            >= 1500 and < 1600 => (_ => 9999, FrameQuality.Clipped),
            >= 1600 and < 1700 => null,
            _ => (hertz => Cole(hertz, row < 1000 ? 400 : 500 + (row % 2 * 100)), FrameQuality.Uncalibrated),
        });
        var loaded = Library.Load(Rita, new(id, FromS: 1, ToS: 99));

        Assert.All(TonesHz, (hertz, tone) =>
            Assert.InRange((loaded.Spectrum.ImpedancesOhms[tone] - Cole(hertz, 550)).Magnitude, 0, 1e-4));
        Assert.Equal("mean of 1,800 frames; 200 unusable or missing left out", loaded.Remark);
        Assert.Equal($"{id}~1~1~3", loaded.Address!.ToString());
        Assert.EndsWith("-uncalibrated.z", Library.Export(Rita, loaded, "z").Name);
        string Refusal(double fromS, double toS) =>
            Assert.Throws<InvalidRequestException>(() => Library.Load(Rita, new(id, FromS: fromS, ToS: toS))).Message;
        Assert.Contains("clipped", Refusal(1.5, 1.7));
        Assert.Contains("ends at 3 s", Refusal(5, 6));
        Assert.Contains("must end after", Refusal(double.NaN, 1));
    }

    [Fact]
    public void A_link_keeps_spectra_and_fit()
    {
        var link = new AnalysisLink(
            [new("a-1", 3), new("b-2", null, 2, 0.125, 86_400.001), new("c-3")],
            new("R0-p(R1, C1)", "1 k", "", FitWeighting.Unit, true));
        var read = AnalysisLink.Parse(new Uri($"http://localhost/{link}"));

        Assert.Equal(link.Spectra, read.Spectra);
        Assert.Equal(link.Fit, read.Fit);
        Assert.All(["a~x", "a~1~2", "a~1~2~x~4"], text => Assert.Throws<FormatException>(() => SpectrumAddress.Parse(text)));
    }
}
