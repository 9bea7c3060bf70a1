namespace BioZ.Lxi.Ptp;

/// <summary>Follows one master: pairs its messages, measures the path, and steers the clock onto its time.</summary>
internal sealed class SlavePort(PortIdentity self, PortIdentity master, ISteerableClock clock, Random random, long nowNs)
{
    private const long StepAboveNs = 50_000, LockedWithinNs = 10_000;
    private const int SyncsToCloseAnOffset = 3;
    private const long MinSyncTimeoutNs = 2 * PtpTime.SecondNs;

    private readonly MasterEstimator _estimator = new();
    private (PtpMessage Message, long CrystalNs)? _sync;
    private PtpMessage? _followUp;
    private (ushort Sequence, long CrystalNs)? _request;
    private ushort _requestSequence = (ushort)random.Next();
    private long _requestAtNs = nowNs + random.NextInt64(PtpTime.IntervalNs(OrdinaryClock.LogDelayRequestInterval));
    private long _syncsLostAtNs = long.MaxValue;
    private long _steppedUntilNs;

    public PortIdentity Master => master;

    public bool IsLocked { get; private set; }

    public long OffsetNs { get; private set; }

    public long PathDelayNs => (long)_estimator.PathDelayNs;

    /// <summary>As the master demands.</summary>
    public int LogDelayRequestInterval { get; private set; }

    public long DueNs => Math.Min(_requestAtNs, _syncsLostAtNs);

    public void Tick(long nowNs, PtpSend send)
    {
        if (nowNs >= _syncsLostAtNs)
        {
            _syncsLostAtNs = long.MaxValue;
            Hold();
        }

        if (nowNs >= _requestAtNs)
        {
            var sentNs = send(new PtpMessage(PtpType.DelayRequest, self, ++_requestSequence));
            _request = sentNs is { } machineNs ? (_requestSequence, clock.ReadCrystal(machineNs)) : null;
            ScheduleRequest(nowNs);
        }
    }

    public void Receive(PtpMessage message, long receivedMachineNs, long nowNs)
    {
        switch (message.Type)
        {
            case PtpType.Sync:
                _sync = (message, clock.ReadCrystal(receivedMachineNs));
                _followUp = message.Flags.HasFlag(PtpFlags.TwoStep) ? _followUp : message with { CorrectionNs = 0 };
                break;
            case PtpType.FollowUp:
                _followUp = message;
                break;
            case PtpType.DelayResponse when message.Target == self && _request?.Sequence == message.Sequence:
                _estimator.AddDelay(_request.Value.CrystalNs, message.TimestampNs - message.CorrectionNs);
                _request = null;
                LogDelayRequestInterval =
                    message.LogInterval == PtpMessage.NoInterval ? LogDelayRequestInterval : message.LogInterval;
                ScheduleRequest(nowNs);
                break;
        }

        // The two arrive on different sockets, so either may be read first.
        if (_sync is var (sync, crystalNs) && _followUp?.Sequence == sync.Sequence)
        {
            _estimator.AddSync(_followUp.TimestampNs + _followUp.CorrectionNs + sync.CorrectionNs, crystalNs);
            (_sync, _followUp) = (null, null);
            var intervalNs = PtpTime.IntervalNs(sync.LogInterval == PtpMessage.NoInterval ? 0 : sync.LogInterval);
            _syncsLostAtNs = nowNs + Math.Max(MinSyncTimeoutNs, 4 * intervalNs);
            Steer(receivedMachineNs, intervalNs);
        }
    }

    /// <summary>Leaves the clock at the master's last known rate.</summary>
    public void Hold()
    {
        if (_estimator.IsReady)
        {
            clock.Steer(_estimator.Rate, 0);
        }

        clock.Report(IsLocked = false, OffsetNs);
    }

    // At random, so that the slaves of one master do not fall into step.
    private void ScheduleRequest(long nowNs) =>
        _requestAtNs = nowNs + (long)((0.5 + random.NextDouble()) * PtpTime.IntervalNs(LogDelayRequestInterval));

    private void Steer(long machineNs, long syncIntervalNs)
    {
        if (!_estimator.IsReady)
        {
            Hold();
            return;
        }

        // A stamp from before the last step would show the old offset, and the step would be made twice.
        if (machineNs < _steppedUntilNs)
        {
            return;
        }

        OffsetNs = clock.Read(machineNs) - _estimator.MasterTimeNs(clock.ReadCrystal(machineNs));
        if (Math.Abs(OffsetNs) > StepAboveNs)
        {
            clock.Report(IsLocked = false, OffsetNs);
            _steppedUntilNs = clock.Steer(_estimator.Rate, -OffsetNs);
            return;
        }

        clock.Steer(_estimator.Rate - ((double)OffsetNs / (SyncsToCloseAnOffset * syncIntervalNs)), 0);
        clock.Report(IsLocked |= Math.Abs(OffsetNs) < LockedWithinNs, OffsetNs);
    }
}
