using BioZ.Impedance;
using BioZ.Impedance.Excitation;
using BioZ.Instruments.Modules;
using BioZ.Instruments.Modules.Outputs;
using BioZ.Lxi;
using BioZ.Storage.Sessions;

namespace BioZ.Instruments;

/// <summary>The interlock as a source sees it, for the length of one run or calibration.</summary>
public abstract class OutputGate
{
    internal OutputGate()
    {
    }

    /// <summary>Cancelled just after the run has ended. Every output has by then been told to switch off.</summary>
    public abstract CancellationToken Ended { get; }

    /// <summary>Why the run ended and who ended it; null until then.</summary>
    public abstract Ending? Ending { get; }

    internal abstract HostExclusion OtherHosts { get; }

    /// <summary>A sentence that says that this host has only just stood still, or null.</summary>
    internal abstract string? RecentStall { get; }

    /// <summary>The modules that sweep or scan, and the worst step's share. They must not show as off between steps.</summary>
    internal (IReadOnlyList<ModuleLink> Links, double ShareOfLimit) Stepping { get; set; } = ([], 0);

    /// <summary>
    /// Checks the audit entry and the patient current limit, and then calls <paramref name="send"/>. All that happens under the
    /// lock that STOP takes, so no command to switch on can follow the last command to switch off.
    /// </summary>
    /// <param name="tones">What will flow, for an output that is <see cref="OutputKind.PatientLimited"/>.</param>
    /// <param name="send">Sends the command to switch on. It must not wait for the answer.</param>
    /// <exception cref="OperationCanceledException">The run has ended.</exception>
    /// <exception cref="SafetyRefusalException">The run's audit entry does not cover this, or it is over the limit.</exception>
    public abstract void SwitchOn(IOutput output, IReadOnlyList<Tone> tones, Action send);

    /// <summary>Ends a run that cannot go on, and switches its outputs off. It does nothing to one that has ended.</summary>
    public abstract void Abandon(EndCause cause, string reason);

    /// <exception cref="OperationCanceledException">The run has ended.</exception>
    public void ThrowIfEnded()
    {
        if (Ending is { } ending)
        {
            throw new OperationCanceledException(ending.Reason);
        }
    }

    /// <summary>The share of the limit if these outputs had these tones, with whatever may still flow from any other.</summary>
    /// <exception cref="SafetyRefusalException">It is over the limit, or cannot be known.</exception>
    internal abstract double RequireWithinLimit(IReadOnlyList<PlannedOutput> planned);

    /// <summary>Ends the run, and switches off every known module as STOP does. False if it had ended already.</summary>
    internal abstract bool Trip(Ending ending);

    /// <summary>The end that another process on the data folder has asked for, or null.</summary>
    internal abstract Ending? RequestedStop();

    /// <summary>Has the supervisor's thread call this 40 times a second, with true at every fourth call.</summary>
    internal abstract void Supervise(Action<bool> look);

    /// <summary>Tells the other processes on the data folder which modules their STOP must reach.</summary>
    internal abstract void Publish(IEnumerable<DeviceAddress> modules);

    /// <summary>Logs that a module has left the run, with what was flowing.</summary>
    internal abstract void LogDrop(EndCause cause, string summary);

    internal abstract void RaiseAlarm(AlarmKind kind, string? module, string text);
}
