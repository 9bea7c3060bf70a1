using BioZ.Lxi.Modules;
using BioZ.Lxi.Network;
using BioZ.Lxi.Ptp;

namespace BioZ.Lxi.Tests.Ptp;

/// <summary>
/// One clock against a scripted grandmaster, 20 µs away, whose every tenth message is held up by as much as 2 ms.
/// </summary>
public class OrdinaryClockTests
{
    private const long Ms = 1_000_000, PathNs = 20_000, ResidenceNs = 70_000;
    private static readonly PortIdentity Master = new(0xAA);

    private readonly Random _random = new(1);
    private readonly SimulatedCrystal _crystal;
    private readonly OrdinaryClock _clock;
    private MasterOffer _offer = new(Master.Clock) { TimeFlags = PtpFlags.None };
    private long _masterLeadNs = 1_800_000_000_000 * Ms;
    private bool _isTwoStep = true, _sendsSyncs = true, _announces = true;

    public OrdinaryClockTests()
    {
        _crystal = new SimulatedCrystal(errorPpm: 50, startNs: 3000 * Ms, () => NowNs);
        _clock = new OrdinaryClock(1, _crystal, 1);
        _clock.Start(0);
    }

    private long NowNs { get; set; }

    private long ErrorNs => _crystal.Read(NowNs) - NowNs - _masterLeadNs;

    [Theory]
    [InlineData(true, false, 0)]
    [InlineData(false, true, 37)]
    public void Locks_with_one_step_and_stays_within_a_microsecond(bool isTwoStep, bool isTai, int utcOffsetS)
    {
        (_isTwoStep, _offer) = (isTwoStep, _offer with { TimeFlags = isTai ? PtpFlags.PtpTimescale : PtpFlags.None });

        Run(10);

        Assert.Equal((ClockState.Slave, "00000000000000aa", utcOffsetS),
            (_clock.Reading.State, _clock.Reading.Grandmaster, _clock.Reading.UtcOffsetS));
        Assert.InRange(Run(60), 0, 1000);
        Assert.Equal(1, _crystal.Steps);
    }

    [Theory]
    [InlineData(-5_000_000_000)]
    [InlineData(300_000)]
    public void Follows_a_jump_of_the_grandmaster_with_one_more_step(long jumpNs)
    {
        Run(20);

        _masterLeadNs += jumpNs;
        Run(10);

        Assert.InRange(Run(5), 0, 1000);
        Assert.Equal((2, true), (_crystal.Steps, _crystal.IsLocked));
    }

    [Fact]
    public void Does_not_claim_lock_without_syncs_and_takes_over_on_the_same_timescale()
    {
        Run(20);

        _sendsSyncs = false;
        Run(3);
        Assert.Equal((ClockState.Uncal, false), (_clock.Reading.State, _crystal.IsLocked));

        _announces = false;
        Assert.InRange(Run(5), 0, 2000);
        Assert.Equal(new ClockReading(ClockState.Master, "0000000000000001", 0, 0), _clock.Reading);
    }

    [Fact]
    public void Ignores_a_worse_master()
    {
        _offer = _offer with { Priority1 = 129 };

        Run(10);

        Assert.Equal((ClockState.Master, 0), (_clock.Reading.State, _crystal.Steps));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Two_clocks_lock_over_udp_with_and_without_kernel_stamps(bool kernelStamps)
    {
        SimulatedCrystal[] crystals = [new(-50, 0, () => MachineTime.NowNs), new(50, 2000 * Ms, () => MachineTime.NowNs)];
        var clocks = crystals.Select((crystal, index) => new OrdinaryClock((ulong)index + 1, crystal, index)).ToList();
        using (var network = new PtpNetwork(LocalInterface.Loopback, kernelStamps))
        {
            clocks.ForEach(network.Join);
            await Eventually.Holds(() => clocks[1].Reading.State == ClockState.Slave);
            Assert.Equal(kernelStamps && OperatingSystem.IsLinux(), network.HasKernelStamps);
        }

        var nowNs = MachineTime.NowNs;
        Assert.InRange(crystals[1].Read(nowNs) - crystals[0].Read(nowNs), -Ms, Ms);
    }

    /// <returns>The largest true error on the way.</returns>
    private long Run(int seconds)
    {
        var worstNs = 0L;
        for (var endNs = NowNs + (seconds * 1000 * Ms); NowNs < endNs; NowNs += 5 * Ms)
        {
            List<PtpMessage> requests = [];
            _clock.Tick(NowNs, message =>
            {
                requests.AddRange(message.Type == PtpType.DelayRequest ? [message] : []);
                return NowNs;
            });
            requests.ForEach(request => Deliver(new(PtpType.DelayResponse, Master, request.Sequence)
            {
                Target = request.Source,
                LogInterval = 0,
                TimestampNs = NowNs + _masterLeadNs + Transit(),
            }));

            if (_announces && NowNs % (1000 * Ms) == 0)
            {
                Deliver(new(PtpType.Announce, Master, 0) { Offer = _offer, LogInterval = 0 });
            }

            if (_sendsSyncs && NowNs % (125 * Ms) == 0)
            {
                SendSync();
            }

            worstNs = Math.Max(worstNs, Math.Abs(ErrorNs));
        }

        return worstNs;
    }

    // A switch on the way reports the time that the message spent in it, and the Follow_Up is read before its Sync.
    private void SendSync()
    {
        var sync = new PtpMessage(PtpType.Sync, Master, (ushort)(NowNs / Ms))
        {
            LogInterval = -3,
            TimestampNs = NowNs + _masterLeadNs - Transit() - ResidenceNs,
            CorrectionNs = ResidenceNs,
        };
        if (_isTwoStep)
        {
            Deliver(sync with { Type = PtpType.FollowUp, CorrectionNs = 0 });
        }

        Deliver(_isTwoStep ? sync with { TimestampNs = 0, Flags = PtpFlags.TwoStep } : sync);
    }

    private long Transit() => PathNs + _random.Next(1000) + (_random.Next(10) == 0 ? _random.Next(2_000_000) : 0);

    private void Deliver(PtpMessage message) => _clock.Receive(PtpMessage.Read(message.ToBytes())!, NowNs, NowNs);
}
