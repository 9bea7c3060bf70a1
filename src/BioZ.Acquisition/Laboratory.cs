using BioZ.Acquisition.Calibration;
using BioZ.Acquisition.Meters;
using BioZ.Acquisition.Modules;
using BioZ.Acquisition.Runs;
using BioZ.Acquisition.Safety;
using BioZ.Acquisition.Vitals;
using BioZ.Storage;
using BioZ.Storage.Audit;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition;

/// <summary>One host's modules and everything that is done with them, wired together.</summary>
public sealed class Laboratory : IAsyncDisposable
{
    public Laboratory(DataFolder folder, AuditLog audit, TimeProvider time)
    {
        (Folder, Audit, Time) = (folder, audit, time);
        Sessions = new SessionStore(folder, audit);
        Calibrations = new CalibrationStore(folder, audit, time);
        Alarms = new AlarmBoard(folder, audit, time);
        Background = new BackgroundWork(Alarms, time);
        Directory = new ModuleDirectory(time, new AddressBook(folder), Background);
        Modules = new ModuleRoster(Directory, folder, audit);
        Control = new ControlDesk(folder, audit);
        Interlock = new Interlock(Directory, folder, audit, Alarms, Background);
        Experiment = new Experiment(this);
        Calibrator = new Calibrator(this);
        Vitals = new VitalsDesk(this);
        Meters = new MeterDesk(this);
    }

    public ModuleRoster Modules { get; }
    public Interlock Interlock { get; }
    public AlarmBoard Alarms { get; }
    public BackgroundWork Background { get; }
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

    /// <summary>Switches this host's current off and closes its recording.</summary>
    public async ValueTask DisposeAsync()
    {
        await Interlock.ShutDownAsync();
        await (Experiment.Run?.Completion ?? Task.CompletedTask);
        Directory.Dispose();
    }
}
