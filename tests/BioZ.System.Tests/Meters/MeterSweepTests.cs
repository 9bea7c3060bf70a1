using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using BioZ.Acquisition.Meters;
using BioZ.Analysis;
using BioZ.Exchange.Spectra;
using BioZ.Impedance;
using BioZ.Storage.Accounts;
using BioZ.Storage.Backup;
using BioZ.Storage.Sessions;
using BioZ.SystemTests.Measures;

namespace BioZ.SystemTests.Meters;

public sealed class MeterSweepTests : MeterBench
{
    [Fact]
    public async Task A_sweep_stores_the_samples_spectrum_as_a_labelled_and_audited_session()
    {
        var request = Meter.Request();
        var sweep = request.Sweep with { LevelV = null, LevelA = 1e-4, Speed = MeterSpeed.Slow, Averages = 4 };

        var result = await SweepAsync(request with { Sweep = sweep });

        var (track, rows) = Stored(result.SessionId);
        Assert.Equal([100, 316.2, 1000, 3162, 1e4, 31620, 1e5, 316_200, 1e6], track.Tones.Select(tone => tone.FrequencyHz));
        Assert.All(track.Tones.Zip(Assert.Single(rows).Ohms), point =>
            Assert.InRange(((point.Second / MockE4980.TrueOhms(point.First.FrequencyHz)) - 1).Magnitude, 0, 1e-7));
        Assert.All(track.Tones, tone => Assert.Null(tone.CurrentA));
        Assert.Equal((null, "LONG,4", true), (result.Failure, Meter.Mock.Aperture, Meter.Mock.IsZero));
        Assert.Empty(Meter.Mock.Refusals);
        Assert.Null(Lab.Interlock.Status().Meter);

        var record = Assert.Single(Lab.Sessions.Search(Reviewer, new("bench"), 0, 9).Sessions);
        Assert.Equal(["bench sample, no person connected"], record.Labels());
        var audit = await AuditAsync();
        Assert.Contains("no person connected", audit.Single(entry => entry.Action == "meter.start").Summary);
        Assert.Contains(audit, entry => entry.Action == "meter.off");
        var report = await ExportAsync(record.Id, "report.html");
        Assert.All(
            ["Bench sample, no person connected", "open on, short off", "A rms short-circuit", "900.00", "not held to the"],
            part => Assert.Contains(part, report));
        Assert.DoesNotContain("temperatures", report);
    }

    [Fact]
    public async Task Points_without_a_value_are_flagged_and_the_rest_are_still_fitted()
    {
        Meter.Mock.Status = hertz => hertz switch { 100 => 1, 1000 => 3, 1e6 => -1, _ => 0 };

        var id = (await SweepAsync(Meter.Request())).SessionId;

        var (track, rows) = Stored(id);
        Assert.Equal(FrameQuality.Overload | FrameQuality.Incomplete, rows[0].Quality);
        Assert.Equal([0, 2, 8], rows[0].Ohms.Index().Where(point => Complex.IsNaN(point.Item)).Select(point => point.Index));
        var lines = (await ExportAsync(id, "sweep.csv")).Split('\n');
        Assert.Equal("0.000,MY0001,1,MY0001,100,,,overload incomplete", lines[1]);
        Assert.Matches(@",316\.2,892\.66\d+,-20\.19\d+,$", lines[2]);
        var cole = (await ExportAsync(id, "sweep.cole.csv")).Split('\n')[1].Split(',');
        Assert.Equal(900, double.Parse(cole[3], CultureInfo.InvariantCulture), 0.01);
        Assert.Contains("\"reOhm\":[null,892", await ExportAsync(id, "sweep.json"));
        Assert.Contains("Overload, so no value, at 100 Hz, 1 kHz.", await ExportAsync(id, "sweep.html"));
        using var session = Lab.Sessions.Open(Reviewer, id);
        Assert.Equal(6, session.Load(new SpectrumAddress(id, null)).Spectrum.Count);
        Assert.Equal(300, ColeCourses.Of(session, new(0, 10)).Fits[0].Fit!.Value.RinfOhms, 0.01);
    }

    [Fact]
    public async Task An_archive_keeps_the_label_and_the_points_without_a_value()
    {
        Meter.Mock.Status = hertz => hertz == 100 ? 1 : 0;
        var id = (await SweepAsync(Meter.Request())).SessionId;
        new SessionArchiver(Lab.Folder, Lab.Audit, TimeProvider.System).Write(Operator, id, Scratch["a.bioz"]);
        Lab.Sessions.Delete(Actor.CommandLine, id, "To import it again.");

        new SessionImporter(Lab.Folder, Lab.Audit).Import(Operator, Scratch["a.bioz"]);

        Assert.True(Lab.Sessions.Find(Reviewer, id).IsBenchSample);
        Assert.Equal(8, Stored(id).Rows[0].Ohms.Count(Complex.IsFinite));
    }

    [Fact]
    public async Task A_sweep_that_overruns_leaves_a_row_empty_and_no_row_is_earlier_than_its_time()
    {
        var (clock, startsS) = (new Stopwatch(), new List<double>());
        Meter.Measuring = async cancel =>
        {
            if (Meter.Mock.FrequencyHz == 100)
            {
                startsS.Add(clock.Elapsed.TotalSeconds);
                await Task.Delay(startsS.Count == 2 ? TimeSpan.FromSeconds(1.1 * startsS[1]) : TimeSpan.Zero, cancel);
            }
        };
        clock.Start();

        var id = (await SweepAsync(Meter.Request(sweeps: 3))).SessionId;

        var (track, rows) = Stored(id);
        Assert.Equal(3, rows.Count);
        Assert.True(rows[2].Row >= rows[1].Row + 2);
        Assert.All(rows.Zip(startsS), each => Assert.True(each.Second >= each.First.Row / track.RateHz));
        Assert.Contains("No sweep could start on time.", await ExportAsync(id, "sweeps.events.csv"));
    }

    [Theory]
    [InlineData("E4980A", "001,710", 2e6)]
    [InlineData("E4980A", "030", 300e3)]
    [InlineData("E4980AL", "052,201", 500e3)]
    [InlineData("E4980AL", "102", 1e6)]
    public async Task Model_and_option_give_the_range_and_picking_changes_nothing(string model, string options, double maxHz)
    {
        await using var meter = new MeterOnLan(model, options, maxHz);

        Assert.Equal(maxHz, (await Lab.Meters.PickAsync(Operator, meter.Address)).Limits.MaxHz);
        var request = meter.Request();
        await Assert.ThrowsAsync<InvalidRequestException>(() =>
            SweepAsync(request with { Sweep = request.Sweep with { ToHz = 1.01 * maxHz } }));

        Assert.Equal(["*IDN?", "*OPT?"], meter.Mock.Messages.Distinct());
    }

    [Fact]
    public async Task Bad_requests_and_other_instruments_are_refused_without_a_session()
    {
        await using var scope = new MeterOnLan("DSOX1204G");
        var (request, good) = (Meter.Request(), Meter.Request().Sweep);
        MeterSweep[] bad =
        [
            good with { FromHz = double.NaN }, good with { FromHz = 19 }, good with { Points = 1 }, good with { Points = 1001 },
            good with { LevelA = 1e-4 }, good with { LevelV = 2.1 }, good with { LevelV = double.NaN }, good with { Sweeps = 0 },
            good with { Averages = 17 }, good with { IntervalS = -1 }, good with { ToHz = 100.2 },
        ];

        foreach (var each in bad.Select(sweep => request with { Sweep = sweep }).Append(scope.Request()))
        {
            await Assert.ThrowsAsync<InvalidRequestException>(() => SweepAsync(each));
        }

        Assert.Equal(["*IDN?"], scope.Mock.Messages);
        Assert.Empty(Lab.Sessions.List(Reviewer));
    }

    [Fact]
    public async Task A_setting_changed_at_the_meter_ends_the_run_and_its_reading_is_not_stored()
    {
        Meter.Measuring = _ => Task.FromResult(Meter.Mock.FrequencyHz == 1000 ? Meter.Mock.Receive(":FUNC:IMP CPD") : null);

        var result = await SweepAsync(Meter.Request());

        Assert.Contains("changed during the sweep", result.Failure);
        Assert.Equal(2, Stored(result.SessionId).Rows[0].Ohms.Count(Complex.IsFinite));
        Assert.True(Meter.Mock.IsZero);
        Assert.Single(Lab.Alarms.Open);

        var session = Lab.Sessions.Find(Reviewer, result.SessionId);
        Assert.Equal(["ended early", "failed"], session.Labels().Take(2));
        Assert.Matches("(?s)Ended early.*changed during the sweep", await ExportAsync(session.Id, "failed.html"));
    }

    [Fact]
    public async Task A_series_starts_with_its_first_sweep_keeps_marks_and_says_who_finished_it_early()
    {
        var run = await Lab.Meters.StartAsync(Operator, Meter.Request(sweeps: 1000));
        await Eventually.Holds(() => run.Progress.Sweeps > 0);
        Lab.Experiment.Mark(Operator, "saline added", 0.01, 2);

        var result = await Lab.Meters.FinishAsync(Operator);

        var session = Lab.Sessions.Find(Reviewer, result.SessionId);
        Assert.Equal(["ended early", "ended by operator-1"], session.Labels().Take(2));
        Assert.Matches(@"0\.01\W+2\W+mark\W.*saline added", await ExportAsync(session.Id, "series.events.csv"));

        // The session's file is made, and logged, before the signal may go on.
        using var stored = Lab.Sessions.Open(Reviewer, session.Id);
        Assert.Equal(session.StartedUtc, stored.Header.StartedUtc, TimeSpan.FromMilliseconds(1));
        Assert.True(stored.Header.StartedUtc > (await AuditAsync()).Single(entry => entry.Action == "session.start").TimeUtc);
    }
}
