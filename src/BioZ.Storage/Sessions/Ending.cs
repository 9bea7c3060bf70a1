using BioZ.Storage.Accounts;

namespace BioZ.Storage.Sessions;

/// <summary>Why a run, a calibration or a session ended. Stored by name, so names never change.</summary>
public enum EndCause
{
    /// <summary>Something failed that no other cause names, such as a bench meter or BioZ itself.</summary>
    Fault,

    /// <summary>It reached its planned end, or a person ended it in good order.</summary>
    Finished,

    /// <summary>A person gave STOP, in this process or in another one on the data folder.</summary>
    Stop,

    /// <summary>A person cancelled a calibration.</summary>
    Cancelled,

    /// <summary>BioZ was told to shut down, as by Ctrl+C or by the service manager.</summary>
    Shutdown,

    /// <summary>A module's watchdog switched its current off.</summary>
    Watchdog,

    /// <summary>A module that could not be done without lost its link, restarted or went off by itself.</summary>
    Dropout,

    /// <summary>Another program switched a module on or off.</summary>
    OtherProgram,

    /// <summary>The disk was full or could not be written.</summary>
    Storage,

    /// <summary>The process was killed, crashed or lost its power, and so could not close the session.</summary>
    Crash,

    /// <summary>The session is a backup's copy of one that was still being recorded.</summary>
    Backup,

    /// <summary>The host stood still for so long that the modules' watchdogs switched their current off.</summary>
    HostStalled,
}

/// <summary>How a run, a calibration or a session ended.</summary>
/// <param name="Actor">The name of whoever ended it, as in the audit log: "(system)" if no person did.</param>
/// <param name="Reason">Whole sentences for a person to read.</param>
public sealed record Ending(EndCause Cause, string Actor, string Reason)
{
    /// <summary>Stored JSON can leave out any field, whatever its type says here.</summary>
    internal bool IsWhole => Enum.IsDefined(Cause) && Actor is not null && Reason is not null;

    public static Ending By(Actor actor, EndCause cause, string reason) => new(cause, actor.Name, reason);

    /// <summary>An end that no person chose.</summary>
    public static Ending BySystem(EndCause cause, string reason) => By(Accounts.Actor.System, cause, reason);

    /// <summary>Whom an audit entry about this end names. It holds no role.</summary>
    public Actor AuditActor() => new(Actor, Roles.None);
}
