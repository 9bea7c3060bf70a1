namespace BioZ.Lxi.Ptp;

/// <summary>
/// A clock that PTP may discipline. It is read at instants of <see cref="Network.MachineTime"/>, which stamps the packets.
/// </summary>
public interface ISteerableClock
{
    /// <summary>The clock's time, in nanoseconds since 1970 on its timescale.</summary>
    long Read(long machineNs);

    /// <summary>Nanoseconds counted by the bare crystal, which steering does not touch.</summary>
    long ReadCrystal(long machineNs);

    /// <summary>Steps the clock, and lets it run at so many nanoseconds per crystal nanosecond.</summary>
    /// <returns>The instant from which that holds.</returns>
    long Steer(double rate, long stepNs);

    /// <summary>Tells the clock's owner how well it follows its grandmaster.</summary>
    void Report(bool isLocked, long offsetNs);
}
