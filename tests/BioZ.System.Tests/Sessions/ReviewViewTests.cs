using BioZ.Analysis;
using BioZ.Analysis.Figures;
using BioZ.Storage;
using BioZ.Storage.Audit;
using BioZ.Storage.Sessions;
using BioZ.Web.Review;
using static BioZ.SystemTests.Sessions.MadeUpSession;

namespace BioZ.SystemTests.Sessions;

public sealed class ReviewViewTests : IAsyncDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly DataFolder _folder;
    private readonly AuditLog _audit;
    private readonly SessionStore _store;

    public ReviewViewTests()
    {
        _folder = DataFolder.Open(_scratch.Path);
        _audit = new AuditLog(_folder, TimeProvider.System);
        _store = new SessionStore(_folder, _audit);
    }

    public async ValueTask DisposeAsync()
    {
        await _audit.DisposeAsync();
        _folder.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public void Any_keys_keep_the_view_in_the_session_and_its_link_gives_it_back()
    {
        var session = SessionOverview.Read(Operator, _store, Record(_store));
        string[] keys = ["+", "+", "+", "-", "ArrowLeft", "ArrowRight", "Shift+ArrowLeft", "Shift+ArrowRight", "Home", "End", "[",
            "]", "Enter"];
        var (view, random) = (new ReviewView(session), new Random(3));
        for (var step = 0; step < 3000; step++)
        {
            view = step % 100 == 0
                ? view.Whole().Toggling(
                    session.Inputs[step % 3]) with
                { ToneHz = step % 200 == 0 ? null : 5e3, Quantity = TrackQuantity.Phase }
                : view.After(keys[random.Next(keys.Length)]);

            Assert.True(view is
            {
                Visible: { FromS: >= 0, ToS: <= 120, LengthS: > 0.0079 }, CursorS: >= 0 and < 120,
                Range.LengthS: > 0
            });
            var linked = ReviewLink.Read(session, new Uri($"http://localhost{view.Address()}").Query);
            Assert.Equal(view.Visible.FromS, linked.Visible.FromS, 1e-8);
            Assert.Equal(view.Visible.ToS, linked.Visible.ToS, 1e-8);
            Assert.Equal(view.Whole(), linked.Whole());
        }
    }

    [Fact]
    public void A_strip_shows_gaps_and_flags_where_they_are()
    {
        using var reader = _store.Open(Operator, Record(_store));
        var view = new ReviewView(SessionOverview.Read(Operator, _store, reader.Header.Id));
        TimeStrip Strip(double fromS, double toS) => TimeStrip.Read(reader, view.Inputs()[0], view.Showing(new(fromS, toS)));

        Assert.Equal([new Stretch(30, 34)], Strip(0, 120).Gaps);
        Assert.Equal([new Stretch(31, 32)], Strip(31, 32).Gaps);
        Assert.Equal([new Stretch(100, 100.501)], Strip(99.5, 100.5).Unusable);
        Assert.Empty(Strip(99.5, 100.5).Gaps);
    }

    [Fact]
    public void A_spectrum_of_one_row_at_any_frequencies_can_be_reviewed()
    {
        var writer = _store.Create(Operator, Header("", 0) with { Modules = [], ImportedFrom = "cell.csv" });
        TrackTone[] tones = [.. Enumerable.Range(1, 300).Select(at => new TrackTone(0.37 * at, 0, 0, ""))];
        var block = new Block(new Track
        {
            Id = 1,
            Kind = TrackKind.Impedance,
            Module = "",
            Signal = "cell",
            Unit = "Ω",
            RateHz = 0.3,
            Tones = tones
        }, 1);
        block.Append([.. tones.SelectMany(_ => (float[])[3, -4])], FrameQuality.None);
        writer.Commit([block], [], []);
        _store.Complete(Operator, writer);
        using var reader = _store.Open(Operator, writer.Header.Id);

        var view = new ReviewView(SessionOverview.Read(Operator, _store, writer.Header.Id)).After("+").After("End");

        var strip = TimeStrip.Read(reader, view.Inputs().Single(), view);
        var line = strip.Lines.Single();
        Assert.Equal((5, SeriesStyle.LineAndMarkers, 0), (line.Points.Single().Y, line.Style, strip.Gaps.Count));
        var spectra = CursorReading.Read(reader, view.Inputs()[0], view.CursorS)!.ToSpectra(view.Session, "");
        Assert.Equal(300, spectra.Single().ReOhm.Length);
        Assert.All(StatisticsRow.Read(reader, view), row => Assert.Equal(5, row.Values.Mean));
        Assert.False(TimeFigure.Read(reader, view).IsEmpty);
    }

    [Theory]
    [InlineData(0, 86_400, "0:00 3:00:00 6:00:00")]
    [InlineData(59.9985, 60.0065, "0:59.999 1:00.000 1:00.001")]
    [InlineData(1, 30 * 86_400, "120:00:00 240:00:00 360:00:00")]
    public void Ticks_fall_on_round_clock_times(double fromS, double toS, string first) =>
        Assert.Equal(first, string.Join(' ', SessionTime.Ticks(fromS, toS).Texts.Take(3)));

    [Fact]
    public void The_scope_reads_a_sine_of_one_volt_peak_as_minus_three_dBV()
    {
        var levels = ScopeSpectrum.LevelsDbV(
            [.. Enumerable.Range(0, 2000).Select(at => (float)(0.3 + Math.Sin(2 * Math.PI * 50 * at / 2000)))]);

        Assert.Equal(-3.01, levels[49]);
        Assert.All(levels.Where((_, bin) => Math.Abs(bin - 49) > 1), level => Assert.True(level < -120));
    }
}
