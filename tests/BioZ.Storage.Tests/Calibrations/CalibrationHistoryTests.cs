using System.Numerics;
using BioZ.Impedance;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Tests.Audit;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Tests.Calibrations;

public sealed class CalibrationHistoryTests : AuditedFolder
{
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
        Assert.Null(Store.FindUsable("key", "other firmware", 1, [50e3]));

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
    public void A_comparison_gives_the_change_in_gain()
    {
        CalibrationCurve CurveAt(double celsius) => History.Find(Admin, Add(celsius)).ReadResult().Curve;

        var shift = Assert.Single(CalibrationShift.Between(CurveAt(20), CurveAt(30)));

        Assert.Equal(100 * (Math.Exp(-1e-3) - 1), shift.Percent, 1e-9);
    }

    private UsableCalibration? InForce() => Store.FindUsable("key", "1.0", 1, [50e3]);

    /// <summary>An input whose gain falls by 100 ppm a degree.</summary>
    private long Add(double celsius, string? failure = null)
    {
        var point = new CalibrationPoint(50e3, false, Correction.None.Amplified(Math.Exp(-1e-4 * celsius)), [Complex.One]);
        var record = new CalibrationRecord
        {
            ModuleKey = "key",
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
