using BioZ.Acquisition.Vitals;
using BioZ.Analysis.Measures;
using BioZ.Analysis.Vitals;
using BioZ.Impedance;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Exports;
using static BioZ.SystemTests.Spectra.SpectrumSamples;

namespace BioZ.SystemTests.Measures;

[Quick]
public sealed class StoredSettingsTests : ExportFolder
{
    private SessionMeasure Vitals()
    {
        using var session = Store.Open(Rita, Id);
        return SessionMeasure.Of(VitalsMeasure.Instance, session);
    }

    private SessionMeasure Configure(Actor actor, VitalsSetup setup, string? startedFrom) =>
        SessionMeasure.Configure(actor, Store, Id, VitalsMeasure.Instance, setup, startedFrom);

    [Fact]
    public async Task Stored_settings_replace_the_released_sentence_everywhere_and_a_stale_edit_is_refused()
    {
        Id = KnownSession.Store(
            Folder, Audit, KnownSession.Header() with { RunId = "run-9" },
            [KnownSession.Block(KnownSession.Neighbour, 0, 3000), KnownSession.Block(KnownSession.Ecg, 0, 6000)],
            [new(0, SessionEventKind.Settings, "Heart and pulse set-up. ECG: M-1/2; Near to far site: 0.45 ± 0.01 m")]);
        var released = Vitals();
        var setup = (VitalsSetup)released.Settings;
        Assert.Equal(new(0.45, 0.01), setup.DistancesM[VitalDistance.NearToFar]);
        Assert.DoesNotContain("Breathing rate", await TextAsync("before.html"));

        var changed = setup.With(VitalRole.Breathing, "=M2/1") with { PulseSearchDelayS = 0.25, IsPulseInverted = true };
        Assert.Throws<ForbiddenException>(() => Configure(Rita, changed, released.Revision));
        Assert.Throws<InvalidRequestException>(() => Configure(Olga, changed.With(VitalRole.Far, "none/1"), released.Revision));
        var stored = Configure(Olga, changed, released.Revision);
        Assert.Throws<StaleEditException>(() => Configure(Olga, setup, released.Revision));

        Assert.Equal((stored.Revision, changed.Describe()), (Vitals().Revision, ((VitalsSetup)Vitals().Settings).Describe()));
        Assert.Contains("Breathing: =M2 impedance", await TextAsync("after.html"));
        Assert.Contains("\"vitals\",\"Breath\",\"Breathing rate\"", await File.ReadAllTextAsync(
            await ExportAsync("after.measures.csv"), TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task The_table_gives_one_spectrum_its_Cole_values()
    {
        UseImportedSweep();

        var rows = File.ReadLines(await ExportAsync("sweep.measures.csv")).Select(line => line.Split(',')).ToList();

        Assert.Equal(["first_spectrum", "last_spectrum", "measure", "result", "name", "value"], rows[0][..6]);
        Assert.Equal(["1", "1", "\"cole\""], rows[1][..3]);
        Assert.Equal(500, Number(rows.Single(row => row[4] == "\"R0\"")[5]), 0.01);
        Assert.Equal(KnownSession.TauS, Number(rows.Single(row => row[4] == "\"τ\"")[5]), 1e-9);
    }
}
