using BioZ.Instruments;
using BioZ.Instruments.Modules;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Safety;

/// <summary>Watches one excitation from a thread of its own, for a STOP from another process and for other programs.</summary>
/// <remarks>The modules' watchdogs are fed from this thread too. So if it stops for any reason, they switch off.</remarks>
internal sealed class Supervisor(Excitation excitation, ModuleDirectory directory, AlarmBoard alarms)
{
    private const int TickMs = 25;
    private const int TicksPerFeed = 4;

    public void Start() =>
        new Thread(Watch) { IsBackground = true, Name = "bioz watchdog", Priority = ThreadPriority.AboveNormal }.Start();

    private void Watch()
    {
        try
        {
            for (var tick = 0; excitation.Ending is null; tick = (tick + 1) % TicksPerFeed)
            {
                Thread.Sleep(TickMs);
                excitation.Stalls.Beat();
                if (excitation.RequestedStop() is { } stop)
                {
                    excitation.Trip(stop);
                }

                foreach (var look in excitation.Looks)
                {
                    look(tick == 0);
                }

                CheckForIntruder();
                if (tick == 0)
                {
                    excitation.OtherHosts.ClaimNewcomers();
                }
            }
        }
        catch (Exception failure)
        {
            // No current flows unwatched, and the process lives to close the recording.
            var reason = $"The current could no longer be watched. {failure.Message}";
            excitation.Abandon(EndCause.Fault, reason);
            alarms.Raise(AlarmKind.Trip, null, reason);
        }
    }

    private void CheckForIntruder()
    {
        if (!excitation.Outputs.IsEmpty && directory.FindOnElsewhere() is { } intruder)
        {
            var reason = $"{intruder.Title} was switched on by another program, " + (
                excitation.Outputs.All(output => output.Kind == OutputKind.PatientLimited)
                    ? "so the total current was unknown."
                    : "and a bench meter never runs beside a module.");
            if (excitation.Trip(Ending.BySystem(EndCause.OtherProgram, reason)))
            {
                alarms.Raise(AlarmKind.Trip, intruder.Title, reason);
            }
        }
    }
}
