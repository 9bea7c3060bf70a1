using BioZ.Impedance.Calibration;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Calibrations;

/// <summary>Picks, from the calibrations of one input, those that a calibration's temperature drift is fitted on.</summary>
internal sealed class DriftSources
{
    private const int MaxTemperatures = 10;

    // Over longer than this, ageing would be mistaken for temperature drift.
    private const int MaxDaysApart = 365;

    private readonly BioZDbContext _database;

    /// <param name="record">Gives the input, the firmware and the kind of standards.</param>
    public DriftSources(BioZDbContext database, CalibrationRecord record)
    {
        _database = database;
        Relatives = [.. database.Set<CalibrationRecord>()
            .Where(each => each.ModuleKey == record.ModuleKey && each.Channel == record.Channel)
            .Where(each => each.Firmware == record.Firmware && each.Method == record.Method)
            .OrderByDescending(each => each.Id)
            .Select(each => new Relative(each.Id, each.TemperatureC, each.CreatedUtc, each.Status))];
    }

    /// <summary>Newest first.</summary>
    public IReadOnlyList<Relative> Relatives { get; }

    /// <summary>Empty if the temperatures are too close together to show any drift.</summary>
    /// <param name="statusOf">At the moment in question; null for a calibration that had not been made yet.</param>
    public List<long> For(Relative calibration, Func<Relative, CalibrationStatus?> statusOf)
    {
        // One that has expired or been retired was still true when it was made. The newest at each degree is taken, so that
        // daily calibrations at one temperature do not push out the rest.
        var sources = Relatives
            .Where(each => each.Id != calibration.Id)
            .Where(each => Math.Abs((each.CreatedUtc - calibration.CreatedUtc).TotalDays) <= MaxDaysApart)
            .Where(each => statusOf(each) is CalibrationStatus.Usable or CalibrationStatus.Approved or CalibrationStatus.Retired)
            .DistinctBy(each => Math.Round(each.TemperatureC)).Take(MaxTemperatures).ToList();
        var seenC = sources.Append(calibration).Select(each => each.TemperatureC).ToList();
        return seenC.Max() - seenC.Min() < CompensatedCalibration.MinSpanC ? [] : sources.ConvertAll(each => each.Id);
    }

    /// <inheritdoc cref="For" path="/param"/>
    public UsableCalibration Compensate(CalibrationRecord record, Func<Relative, CalibrationStatus?> statusOf)
    {
        static CurveAtTemperature Curve(CalibrationRecord each) => new(each.ReadResult().Curve, each.TemperatureC);
        var ids = For(new Relative(record.Id, record.TemperatureC, record.CreatedUtc, record.Status), statusOf);
        var others = _database.Set<CalibrationRecord>().AsNoTracking().Where(each => ids.Contains(each.Id)).AsEnumerable();
        return new UsableCalibration(record, new CompensatedCalibration(Curve(record), [.. others.Select(Curve)]))
        {
            DriftSourceIds = ids,
        };
    }

    /// <summary>A calibration without its curve.</summary>
    /// <param name="Status">Today's.</param>
    internal sealed record Relative(long Id, double TemperatureC, DateTime CreatedUtc, CalibrationStatus Status);
}
