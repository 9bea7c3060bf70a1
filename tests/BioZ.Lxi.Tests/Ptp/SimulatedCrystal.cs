using BioZ.Lxi.Ptp;

namespace BioZ.Lxi.Tests.Ptp;

/// <summary>A clock with a known error.</summary>
internal sealed class SimulatedCrystal(double errorPpm, long startNs, Func<long> machineNow) : ISteerableClock
{
    private (long CrystalNs, long ReadingNs, double Rate) _last = (0, startNs, 1);

    public int Steps { get; private set; }

    public bool IsLocked { get; private set; }

    public long Read(long machineNs) =>
        _last.ReadingNs + (long)Math.Round((ReadCrystal(machineNs) - _last.CrystalNs) * _last.Rate);

    public long ReadCrystal(long machineNs) => (long)(machineNs * (1 + (errorPpm / 1e6)));

    public long Steer(double rate, long stepNs)
    {
        var nowNs = machineNow();
        _last = (ReadCrystal(nowNs), Read(nowNs) + stepNs, rate);
        Steps += stepNs == 0 ? 0 : 1;
        return nowNs;
    }

    public void Report(bool isLocked, long offsetNs) => IsLocked = isLocked;
}
