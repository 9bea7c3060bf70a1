using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Instruments;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Calibration;

/// <summary>The newest valid calibration of one input of a known module.</summary>
/// <param name="Record">Null if it has none.</param>
/// <param name="MinC">The module temperatures that it is trusted at.</param>
public sealed record CalibrationInForce(
    ModuleStatus Module, int Channel, CalibrationRecord? Record, DateTime ValidUntilUtc, double MinC, double MaxC)
{
    public bool IsWholeBand { get; init; }

    public bool IsOutsideTemperature => Record is not null && (Module.TemperatureC < MinC || Module.TemperatureC > MaxC);
}

/// <summary>Where the calibration history meets the modules and the run.</summary>
public sealed partial class CalibrationDesk
{
    private readonly CalibrationHistory _history;
    private readonly CalibrationStore _calibrations;
    private readonly ModuleRoster _modules;
    private readonly Experiment _experiment;
    private readonly AlarmBoard _alarms;

    internal CalibrationDesk(
        CalibrationHistory history, CalibrationStore calibrations, ModuleRoster modules, Experiment experiment,
        AlarmBoard alarms) =>
        (_history, _calibrations, _modules, _experiment, _alarms) = (history, calibrations, modules, experiment, alarms);

    public CalibrationHistory History => _history;

    public IReadOnlyList<CalibrationInForce> InForce(Actor actor)
    {
        var validDays = History.Policy(actor).ValidDays;
        return [.. _modules.List(actor).SelectMany(module => module.Facts?.ImpedanceChannels ?? [], (module, channel) =>
        {
            var usable = _calibrations.FindUsable(module.Facts!.Key, module.Facts.Identity.Firmware, channel, []);
            if (usable is not var (record, calibration))
            {
                return new CalibrationInForce(module, channel, null, default, 0, 0);
            }

            var points = calibration.Curve.Points;
            var tones = new[] { points[0], points[^1] }.Select(point => calibration.For(point.FrequencyHz)).ToList();
            var (minC, maxC) = (tones.Max(tone => tone.MinC), tones.Min(tone => tone.MaxC));
            return new(module, channel, record, record.CreatedUtc.AddDays(validDays), minC, maxC)
            {
                IsWholeBand = points.Any(point => point.OnGrid),
            };
        })];
    }

    /// <summary>The run that is measuring under that calibration now, if any.</summary>
    public Run? RunUsing(long id) => RunWith(calibration => calibration.Record.Id == id);

    /// <summary>The run that is measuring under that calibration, or with a temperature drift fitted on it, if any.</summary>
    internal Run? RunRestingOn(long id) => RunUsing(id) ?? RunWith(calibration => calibration.DriftSourceIds.Contains(id));

    /// <summary>
    /// A run that is using it goes on, since its session can be recomputed, but its operator and its session are told.
    /// </summary>
    public CalibrationRecord Retire(Actor actor, long id, string? reason, bool asWrong) =>
        Retire(actor, id, reason, asWrong, startedFrom: null);

    /// <inheritdoc cref="Retire(Actor, long, string, bool)"/>
    /// <param name="startedFrom">The <see cref="CalibrationRecord.Revision"/> that the admin saw, or null.</param>
    internal CalibrationRecord Retire(Actor actor, long id, string? reason, bool asWrong, string? startedFrom)
    {
        var record = History.Retire(actor, id, reason, asWrong, startedFrom);
        if ((asWrong ? RunRestingOn(id) : RunUsing(id)) is { } run)
        {
            var use = RunUsing(id) is null ? "using for its temperature drift" : "using";
            var text = $"Calibration {id} of {record.SerialNumber}, which this run is {use}, "
                + $"was {record.Status.Words()}: {record.DecisionReason}";
            run.Note(SessionEventKind.Alarm, text, actor.Name, record.SerialNumber);
            _alarms.Raise(AlarmKind.Calibration, record.SerialNumber, text);
        }

        return record;
    }

    private Run? RunWith(Func<UsableCalibration, bool> matches) => _experiment.Run is { EndReason: null } run
        && run.Plan.Sites.Select(site => site.Calibration).OfType<UsableCalibration>().Any(matches)
            ? run
            : null;
}
