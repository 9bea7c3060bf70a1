using BioZ.Exchange.Spectra;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.Web.Review;

namespace BioZ.SystemTests.Exports;

/// <summary>Module A hears B at 20 Ω and C at 5 Ω. Their tones alternate, so one line through all would be a zigzag.</summary>
public sealed class TransferPairTests : ExportFolder
{
    private static readonly Track Heard = KnownSession.Tones(1, "A", 1e-4, 1e3) with
    {
        Kind = TrackKind.Transfer,
        Tones = [.. Enumerable.Range(1, 10).Select(tone => new TrackTone(5e3 * tone, 1e-4, 0, tone % 2 == 1 ? "B" : "C"))],
    };

    public TransferPairTests()
    {
        var block = new Block(Heard, 100);
        for (var row = 0; row < 100; row++)
        {
            block.Append([.. Heard.Tones.SelectMany(tone => (float[])[tone.SourceModule == "B" ? 20 : 5, 0])], FrameQuality.None);
        }

        var modules = "ABC".Select(id => KnownSession.Module($"{id}", "") with { Name = "" });
        Id = KnownSession.Store(Folder, Audit, KnownSession.Header() with { Modules = [.. modules] }, [block], []);
    }

    [Fact]
    public void Review_has_a_named_line_and_a_named_spectrum_for_each_pair()
    {
        var view = new ReviewView(SessionOverview.Read(Actor.CommandLine, Store, Id));
        using var reader = Store.Open(Actor.CommandLine, Id);

        var lines = TimeFigure.Read(reader, view).Panels.Single().Series;
        var spectra = CursorReading.Read(reader, view.Inputs().Single(), 0.05)!.ToSpectra(view.Session, "A");

        Assert.Equal(
            [("45 kHz from B", 20), ("50 kHz from C", 5)],
            lines.Select(line => (line.Name, line.Points.Select(point => point.Y).Distinct().Single())));
        Assert.NotEqual(lines[0].Colour, lines[1].Colour);
        Assert.Equal(
            [("B → A", 20, 5), ("C → A", 5, 5)],
            spectra.Select(spectrum => (spectrum.Name, spectrum.ReOhm.Distinct().Single(), spectrum.FrequencyHz.Length)));
    }

    [Fact]
    public void The_analysis_page_offers_each_pair_as_a_spectrum_of_its_own()
    {
        using var reader = Store.Open(Actor.CommandLine, Id);

        var first = reader.Load(new SpectrumAddress(Id));
        var second = reader.Load(SpectrumAddress.Parse($"{first.Address! with { Source = "C" }}"));

        Assert.Equal(["A transfer from B", "A transfer from C"], first.Tracks.Select(track => track.Title));
        Assert.Equal(Enumerable.Repeat(20.0, 5), first.Spectrum.ImpedancesOhms.Select(ohms => ohms.Real));
        Assert.Equal(Enumerable.Repeat(5.0, 5), second.Spectrum.ImpedancesOhms.Select(ohms => ohms.Real));
        Assert.Contains(
            "Choose from B, C",
            Assert.Throws<InvalidRequestException>(() => reader.Load(new SpectrumAddress(Id) { Source = "D" })).Message);
    }

    [Fact]
    public async Task The_report_has_a_named_line_for_each_pair()
    {
        var text = await TextAsync("pairs.pdf");

        // pdftotext drops the spaces between single letters.
        Assert.Matches("B ?→ ?A C ?→ ?A", text);
        Assert.Contains("The same at 45 kHz from B and 50 kHz from C alone", text);
    }
}
