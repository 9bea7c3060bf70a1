using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Measures;
using BioZ.Acquisition.Meters;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Recording;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Acquisition.Setup;
using BioZ.Acquisition.Vitals;
using BioZ.Instruments;
using BioZ.Instruments.BenchMeters;
using BioZ.Instruments.Modules;
using BioZ.Instruments.Modules.Planning;
using BioZ.Storage;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition;

/// <summary>Makes one host's services, wires them together, and shuts them down.</summary>
/// <remarks>A host or a command holds it and hands out its parts. No part is given the laboratory itself.</remarks>
public sealed class Laboratory : IAsyncDisposable
{
    public Laboratory(DataFolder folder, AuditLog audit, TimeProvider time)
        : this(folder, audit, time, [])
    {
    }

    /// <param name="drivers">For further kinds of instrument than those that BioZ has drivers for.</param>
    public Laboratory(DataFolder folder, AuditLog audit, TimeProvider time, IEnumerable<InstrumentDriver> drivers)
    {
        (Folder, Audit, Time) = (folder, audit, time);
        Sessions = new SessionStore(folder, audit);
        Calibrations = new CalibrationStore(folder, audit, time);
        Alarms = new AlarmBoard(folder, audit, time);
        Background = new BackgroundWork(text => Alarms.Raise(AlarmKind.Software, null, text), time);
        Directory = new ModuleDirectory(time, new AddressBook(folder), Background);
        Modules = new ModuleRoster(Directory, folder, audit);
        Control = new ControlDesk(folder, audit);
        Markers = new RunMarkers(folder, audit, Alarms, time);

        var planner = new RunPlanner(Directory, Calibrations);
        var catalog = new DriverCatalog(
            [new ModuleDriver(Directory, planner, Modules.StatusOf, Background), new MeterDriver(), .. drivers]);
        Interlock = new Interlock(Directory, catalog, folder, audit, Alarms, Background);
        var starter = new RunStarter(catalog, Interlock, Sessions, Markers, audit, Alarms, Background, time);
        Experiment = new Experiment(starter, planner, Directory, Interlock, Control, time);
        Calibrator = new Calibrator(Directory, Interlock, Control, Calibrations, Markers, audit, Background, time);
        Measures = new LiveMeasures(Experiment, Control, Sessions, audit, Background, time);
        Vitals = new VitalsDesk(Measures);
        BenchMeters = new BenchMeterList(Modules, Experiment, Interlock, Control, audit);
        Meters = new MeterDesk(BenchMeters, Interlock);
        Setup = new SetupDesk(Directory, Modules, Experiment, audit);
        LeadTest = new LeadTest(Directory, Experiment, audit, time);
        ContactCheck = new ContactCheck(Experiment, time);
        CalibrationsInUse =
            new CalibrationDesk(new CalibrationHistory(folder, audit, time), Calibrations, Modules, Experiment, Alarms);
    }

    public ModuleRoster Modules { get; }
    public Interlock Interlock { get; }
    public AlarmBoard Alarms { get; }
    public ControlDesk Control { get; }
    public Experiment Experiment { get; }
    public Calibrator Calibrator { get; }
    public VitalsDesk Vitals { get; }
    public MeterDesk Meters { get; }
    public SessionStore Sessions { get; }
    public CalibrationStore Calibrations { get; }
    public DataFolder Folder { get; }
    public AuditLog Audit { get; }

    internal TimeProvider Time { get; }
    internal ModuleDirectory Directory { get; }
    internal BackgroundWork Background { get; }
    internal RunMarkers Markers { get; }
    internal LiveMeasures Measures { get; }
    internal BenchMeterList BenchMeters { get; }
    internal SetupDesk Setup { get; }
    internal LeadTest LeadTest { get; }
    internal ContactCheck ContactCheck { get; }
    internal CalibrationDesk CalibrationsInUse { get; }

    /// <summary>Switches this host's current off and closes its recording.</summary>
    public async ValueTask DisposeAsync()
    {
        await Interlock.ShutDownAsync();
        await (Experiment.Run?.Completion ?? Task.CompletedTask);
        Directory.Dispose();
    }
}
