using BioZ.Lxi.Modules;

namespace BioZ.Lxi.Ptp;

/// <summary>Sends a message. For an event message it gives the machine time at which that left, if known.</summary>
internal delegate long? PtpSend(PtpMessage message);

/// <summary>An IEEE 1588-2008 ordinary clock: messages and times in, messages out. A <see cref="PtpNetwork"/> runs it.</summary>
/// <param name="seed">For the random delays that keep clocks from acting in step.</param>
public sealed class OrdinaryClock(ulong identity, ISteerableClock clock, int seed)
{
    internal const int LogAnnounceInterval = -2, LogSyncInterval = -4, LogDelayRequestInterval = -2;

    // A clock that has just been switched on is seconds off. If it won the election, every other clock would step. So clocks rank
    // by seniority in priority2, and all behind an outside clock with the default of 128.
    private const int ServingPriority = 200, ExperiencedPriority = 201, NewcomerPriority = 202;
    private const long SeniorityNs = PtpTime.SecondNs;

    private readonly ForeignMasters _foreign = new();
    private readonly Random _random = new(seed);
    private volatile ClockReading? _reading;
    private long _listenUntilNs, _announceAtNs, _syncAtNs, _masterSinceNs;
    private ushort _announceSequence, _syncSequence;

    /// <summary>May be read from any thread.</summary>
    public ClockReading Reading => _reading ?? new(ClockState.Free, $"{identity:x16}", 0, PtpTime.TaiMinusUtcS);

    internal PortIdentity Port { get; } = new(identity);

    internal MasterOffer Own { get; private set; } = new(identity) { Priority2 = NewcomerPriority };

    /// <summary>The grandmaster that it follows, or itself.</summary>
    internal MasterOffer Grandmaster => Slave is null ? Own : _foreign.Best!.Offer;

    internal SlavePort? Slave { get; private set; }

    internal bool IsMaster { get; private set; }

    internal long DueNs =>
        Math.Min(_foreign.DueNs, Slave?.DueNs ?? (IsMaster ? Math.Min(_announceAtNs, _syncAtNs) : _listenUntilNs));

    internal void Start(long nowNs)
    {
        _listenUntilNs =
            nowNs + (long)((ForeignMasters.SilentIntervals + _random.NextDouble()) * PtpTime.IntervalNs(LogAnnounceInterval));
        Publish();
    }

    internal void Stop()
    {
        Slave?.Hold();
        clock.Report(isLocked: false, 0);
        _reading = Reading with { State = ClockState.Free, Grandmaster = $"{identity:x16}", OffsetNs = 0 };
    }

    internal void Tick(long nowNs, PtpSend send)
    {
        _foreign.Review(nowNs);
        Elect(nowNs);
        Slave?.Tick(nowNs, send);
        if (IsMaster && nowNs >= _announceAtNs)
        {
            _announceAtNs = nowNs + PtpTime.IntervalNs(LogAnnounceInterval);
            Own = nowNs - _masterSinceNs >= SeniorityNs ? Own with { Priority2 = ServingPriority } : Own;
            send(new PtpMessage(PtpType.Announce, Port, _announceSequence++) { LogInterval = LogAnnounceInterval, Offer = Own });
        }
        else if (IsMaster && nowNs >= _syncAtNs)
        {
            _syncAtNs = nowNs + PtpTime.IntervalNs(LogSyncInterval);
            var sync = new PtpMessage(PtpType.Sync, Port, _syncSequence++)
            {
                LogInterval = LogSyncInterval,
                Flags = PtpFlags.TwoStep,
            };
            if (send(sync) is { } sentNs)
            {
                send(sync with { Type = PtpType.FollowUp, Flags = PtpFlags.None, TimestampNs = clock.Read(sentNs) });
            }
        }

        Publish();
    }

    /// <returns>The reply, if one is due.</returns>
    internal PtpMessage? Receive(PtpMessage message, long receivedMachineNs, long nowNs)
    {
        switch (message.Type)
        {
            case var _ when message.Source.Clock == identity:
                return null;
            case PtpType.Management:
                return ManagementReads.Answer(message, this);
            case PtpType.DelayRequest:
                return !IsMaster ? null : message with
                {
                    Type = PtpType.DelayResponse,
                    Source = Port,
                    Target = message.Source,
                    Flags = message.Flags & PtpFlags.Unicast,
                    LogInterval = LogDelayRequestInterval,
                    TimestampNs = clock.Read(receivedMachineNs),
                };
            case PtpType.DelayResponse when message.Target != Port:
                return null;
            case PtpType.Announce:
                _foreign.Hear(message, nowNs);
                Elect(nowNs);
                break;
            case var _ when message.Source == Slave?.Master:
                Slave.Receive(message, receivedMachineNs, nowNs);
                break;
        }

        Publish();
        return null;
    }

    private void Elect(long nowNs)
    {
        if (Slave is { IsLocked: true })
        {
            // Should it have to take over, it carries on the timescale that it has been following.
            var followed = _foreign.Best?.Port == Slave.Master ? _foreign.Best.Offer : Own;
            var timescale = followed.TimeFlags & (PtpFlags.PtpTimescale | PtpFlags.UtcOffsetValid);
            Own = Own with { Priority2 = ExperiencedPriority, UtcOffsetS = followed.UtcOffsetS, TimeFlags = timescale };
        }

        var better = _foreign.Best is { } best && best.Offer.Rank.CompareTo(Own.Rank) < 0 ? best : null;
        var isMaster = better is null && nowNs >= _listenUntilNs;
        if (better?.Port == Slave?.Master && isMaster == IsMaster)
        {
            return;
        }

        Slave?.Hold();
        Slave = better is null ? null : new SlavePort(Port, better.Port, clock, _random, nowNs);
        (IsMaster, _masterSinceNs, _announceAtNs, _syncAtNs) = (isMaster, nowNs, nowNs, nowNs);
        clock.Report(isLocked: isMaster, 0);
    }

    private void Publish() => _reading = new ClockReading(
        IsMaster ? ClockState.Master : Slave is null ? ClockState.Listen : Slave.IsLocked ? ClockState.Slave : ClockState.Uncal,
        $"{Grandmaster.Grandmaster:x16}", Slave?.OffsetNs ?? 0, Grandmaster.SecondsAheadOfUtc);
}
