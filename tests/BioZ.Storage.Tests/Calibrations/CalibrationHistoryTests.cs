using System.Numerics;
using BioZ.Impedance;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;
using BioZ.Storage.Tests.Audit;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Tests.Calibrations;

[Quick]
public sealed class CalibrationHistoryTests : AuditedFolder
{
    private const string ModuleKey = "Maker,M1,S1";

    private static readonly Actor Operator = new("operator-1", Roles.Operator);

    private CalibrationStore Store => new(Folder, Log, Time);

    private CalibrationHistory History => new(Folder, Log, Time);

    [Theory]
    [InlineData("UPDATE Calibrations SET TemperatureC = 20")]
    [InlineData("UPDATE Calibrations SET ResultJson = ''")]
    [InlineData("UPDATE Calibrations SET Person = 'other'")]
    [InlineData("DELETE FROM Calibrations")]
    public void The_database_refuses_to_alter_a_record(string sql)
    {
        Add(30);
        using var database = Folder.OpenDatabase();

        Assert.Contains("immutable", Assert.Throws<SqliteException>(() => database.Database.ExecuteSqlRaw(sql)).Message);
    }

    [Fact]
    public void The_policy_decides_when_a_calibration_is_usable()
    {
        var first = Add(30);
        Assert.Equal(first, InForce()?.Record.Id);
        Assert.Null(Store.FindUsable(ModuleKey, "other firmware", 1, [50e3]));

        History.SetPolicy(Admin, new() { ValidDays = 2, RequiresApproval = true });
        var second = Add(30);
        Assert.Equal(first, InForce()?.Record.Id);
        Assert.Throws<ForbiddenException>(() => History.Approve(Operator, second));
        History.Approve(Admin, second);
        Assert.Equal(second, InForce()?.Record.Id);

        Time.Advance(TimeSpan.FromHours(49));
        Assert.Null(InForce());
        Assert.Throws<ForbiddenException>(() => History.SetPolicy(Operator, new()));
        Assert.Throws<InvalidRequestException>(() => History.SetPolicy(Admin, new() { ValidDays = 0 }));
    }

    [Fact]
    public void Nothing_failed_or_retired_comes_into_use()
    {
        var (retired, failed) = (Add(30), Add(30, failure: "It is off."));
        Assert.Throws<InvalidRequestException>(() => History.Retire(Admin, retired, " ", asWrong: false));

        History.Retire(Admin, retired, "Cable replaced", asWrong: false);

        Assert.Throws<InvalidRequestException>(() => History.Approve(Admin, retired));
        Assert.Throws<InvalidRequestException>(() => History.Approve(Admin, failed));
        Assert.Null(InForce());
        Assert.Equal(
            ("root", "Cable replaced"), (History.Find(Admin, retired).DecidedBy, History.Find(Admin, retired).DecisionReason));
    }

    [Fact]
    public void An_expired_or_retired_calibration_is_evidence_of_drift_and_a_wrong_one_is_not()
    {
        var cold = Add(20);
        Time.Advance(TimeSpan.FromDays(60));
        History.Retire(Admin, cold, "Superseded", asWrong: false);
        for (var day = 0; day < 12; day++)
        {
            Add(35);
        }

        Assert.Equal(-1e-4, InForce()!.Calibration.For(50e3).DriftPerC.Real, 1e-9);

        History.Retire(Admin, cold, "Loose lead", asWrong: true);
        var tone = InForce()!.Calibration.For(50e3);
        Assert.Equal((Complex.Zero, false), (tone.DriftPerC, tone.Covers(20)));
    }

    [Fact]
    public void A_calibration_is_given_as_issued_with_every_later_decision_apart()
    {
        History.SetPolicy(Admin, new() { ValidDays = 10, RequiresApproval = true });
        var (madeUtc, first) = (Time.GetUtcNow().UtcDateTime, Add(28));
        History.Approve(Admin with { Name = "ann" }, first, "Checked");
        var second = Add(40);
        History.Approve(Admin, second);
        History.SetPolicy(Admin, new() { ValidDays = 90 });
        History.Retire(Admin, first, "Loose lead", asWrong: true);

        var issued = History.AsIssued(Admin, History.Find(Admin, first));
        var (tone, laterTone) =
            (issued.Calibration.For(50e3), History.AsIssued(Admin, History.Find(Admin, second)).Calibration.For(50e3));

        Assert.Equal((CalibrationStatus.AwaitingApproval, madeUtc.AddDays(10)), (issued.Status, issued.ValidUntilUtc));
        Assert.Equal((25, 31, 25, 43), (tone.MinC, tone.MaxC, laterTone.MinC, laterTone.MaxC));
        Assert.Equal(
            [
                "ann Approved Checked", "root  Calibrations stay valid for 90 days, in place of 10.",
                "root RetiredAsWrong Loose lead",
            ],
            issued.LaterDecisions.Select(decision => $"{decision.Actor} {decision.Status} {decision.Text}"));
    }

    [Fact]
    public void A_wrong_calibration_flags_exactly_the_sessions_whose_drift_was_fitted_on_it()
    {
        var (sessions, warm) = (new SessionStore(Folder, Log), Add(40));
        void Plan(string action, string run) => Log.Append(new AuditEvent(Operator, action, "On.") { Subject = run });
        Plan("run.start", "before");
        var (wrong, otherTone) = (Add(28), Add(20, frequencyHz: 7e3));
        Record("planned-before-it", "before", warm);
        Record("changed-while-recording", "before", warm, () => Plan("run.change", "before"));
        Plan("run.start", "during");
        Record("drift", "during", warm);
        Record("direct", "during", wrong);

        History.Retire(Admin, wrong, "Loose lead", asWrong: true);
        Record("same-run-afterwards", "during", warm);
        Plan("run.start", "after");
        Record("planned-after-it", "after", warm);
        var mended = new SessionRecomputer(Folder, sessions, Log, Time).Recompute(Admin, "drift", [warm]);

        string[] affected = ["same-run-afterwards", "direct", "drift", "changed-while-recording"];
        Assert.Equal(
            affected.Select(id => (id, id != "direct")),
            History.Uses(Admin, wrong).Select(use => (use.Session.Id, use.IsForDriftOnly)));
        Assert.Equal(affected, sessions.List(Admin).Where(session => session.UsedWrongCalibration).Select(session => session.Id));
        Assert.False(sessions.Find(Admin, mended).UsedWrongCalibration);
        Assert.Empty(History.Uses(Admin, otherTone));
    }

    [Fact]
    public void A_comparison_gives_the_change_in_gain()
    {
        CalibrationCurve CurveAt(double celsius) => History.Find(Admin, Add(celsius)).ReadResult().Curve;

        var shift = Assert.Single(CalibrationShift.Between(CurveAt(20), CurveAt(30)));

        Assert.Equal(100 * (Math.Exp(-1e-3) - 1), shift.Percent, 1e-9);
    }

    private UsableCalibration? InForce() => Store.FindUsable(ModuleKey, "1.0", 1, [50e3]);

    private void Record(string id, string run, long calibrationId, Action? meanwhile = null)
    {
        Time.Advance(TimeSpan.FromMinutes(1));
        var store = new SessionStore(Folder, Log);
        var writer = store.Create(Operator, new SessionHeader
        {
            Id = id,
            RunId = run,
            StartedUtc = Time.GetUtcNow().UtcDateTime,
            Operator = Operator.Name,
            Notes = new(),
            Modules = [new("S1", "Maker,M1,S1,1.0", "", "", "", true, "", "")],
        });
        var track = new Track
        {
            Id = 1,
            Kind = TrackKind.Impedance,
            Module = "S1",
            Signal = "impedance",
            Unit = "Ω",
            Tones = [new(50e3, 1e-4, 0, "S1")],
            CalibrationId = calibrationId,
        };
        var block = new Block(track, 1);
        block.Conditions = block.Conditions with { RangeV = 1, TemperatureC = 30, Corrections = [Correction.None] };
        block.Append([100, 0], FrameQuality.None);
        writer.Commit([block], [], [History.Find(Admin, calibrationId)]);
        meanwhile?.Invoke();
        store.Complete(Operator, writer);
    }

    /// <summary>An input whose gain falls by 100 ppm a degree.</summary>
    private long Add(double celsius, string? failure = null, double frequencyHz = 50e3)
    {
        var point = new CalibrationPoint(frequencyHz, false, Correction.None.Amplified(Math.Exp(-1e-4 * celsius)), [Complex.One]);
        var record = new CalibrationRecord
        {
            ModuleKey = ModuleKey,
            SerialNumber = "S1",
            Firmware = "1.0",
            Channel = 1,
            TemperatureC = celsius,
            Person = Operator.Name,
            CreatedUtc = Time.GetUtcNow().UtcDateTime,
            Failure = failure,
            ResultJson = CalibrationRecord.ToJson(new CalibrationResult(new CalibrationCurve([1], [point]), "", "", [], [])),
        };
        Store.Add(Operator, record);
        return record.Id;
    }
}
