using System.Net;
using System.Net.Sockets;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Ptp;

/// <summary>
/// Runs ordinary clocks on one interface. They share two sockets and a thread, but hear each other only through the network
/// stack. On loopback the ports are free ones, so no privilege is needed and no other clock takes part.
/// </summary>
public sealed class PtpNetwork : IDisposable
{
    private const int EventPort = 319, GeneralPort = 320;
    private const long MaxWaitNs = 100_000_000;
    private const int MaxReadsAtOnce = 1000;

    private readonly Lock _gate = new();
    private readonly List<OrdinaryClock> _clocks = [];
    private readonly byte[] _buffer = new byte[UdpSockets.MaxDatagramLength];
    private readonly StampedSocket _events;
    private readonly StampedSocket _general;
    private readonly StampedSocket? _rehearsal;
    private readonly Thread _thread;
    private volatile bool _isEnding;
    private long _nowNs;

    /// <exception cref="IOException">A port is not to be had.</exception>
    public PtpNetwork(LocalInterface local)
        : this(local, wantsKernelStamps: true)
    {
    }

    internal PtpNetwork(LocalInterface local, bool wantsKernelStamps)
    {
        _events = new StampedSocket(local, local.IsLoopback ? 0 : EventPort, wantsKernelStamps);
        try
        {
            _general = new StampedSocket(local, local.IsLoopback ? 0 : GeneralPort, wantsKernelStamps: false);
            _rehearsal = local.IsLoopback && HasKernelStamps ? new StampedSocket(local, 0, wantsKernelStamps: true) : null;
        }
        catch
        {
            _events.Dispose();
            _general?.Dispose();
            throw;
        }

        // Its own thread, so that neither a busy pool nor the pool's socket poller comes between a packet and its stamp.
        _thread = new Thread(Run) { Name = "PTP", IsBackground = true };
        _thread.Start();
    }

    public bool HasKernelStamps => _events.HasKernelStamps;

    public void Join(OrdinaryClock clock)
    {
        lock (_gate)
        {
            clock.Start(_nowNs);
            _clocks.Add(clock);
        }
    }

    /// <summary>The clock falls silent and runs on freely at its last rate.</summary>
    public void Leave(OrdinaryClock clock)
    {
        lock (_gate)
        {
            if (_clocks.Remove(clock))
            {
                clock.Stop();
            }
        }
    }

    public void Dispose()
    {
        _isEnding = true;
        _thread.Join();
        _events.Dispose();
        _general.Dispose();
        _rehearsal?.Dispose();
    }

    private void Run()
    {
        PtpSend multicast = message => Send(message, null);
        for (long lastNs = MachineTime.NowNs, waitNs = 0; !_isEnding;)
        {
            // Rounded up, since the wait is really in whole milliseconds.
            var wait = TimeSpan.FromMilliseconds(Math.Ceiling(waitNs / 1e6));
            Socket.Select(new List<Socket> { _events.Socket, _general.Socket }, null, null, wait);
            lock (_gate)
            {
                // Time for which the process stood still does not count, or slaves would give up a master that stood with them.
                var machineNs = MachineTime.NowNs;
                (_nowNs, lastNs) = (_nowNs + Math.Min(machineNs - lastNs, 2 * MaxWaitNs), machineNs);
                Deliver(_events);
                Deliver(_general);

                // One at a time, so that every event message leaves under like conditions and delays stay symmetric.
                var next = _clocks.MinBy(clock => clock.DueNs);
                waitNs = Math.Clamp((next?.DueNs ?? long.MaxValue) - _nowNs, 0, MaxWaitNs);
                if (waitNs == 0)
                {
                    next!.Tick(_nowNs, multicast);
                }
            }
        }
    }

    private void Deliver(StampedSocket socket)
    {
        for (var count = 0; count < MaxReadsAtOnce && socket.TryReceive(_buffer) is var (length, sender, machineNs); count++)
        {
            try
            {
                if (PtpMessage.Read(_buffer.AsMemory(0, length)) is { } message && message.IsEvent == (socket == _events))
                {
                    foreach (var clock in _clocks)
                    {
                        if (clock.Receive(message, machineNs, _nowNs) is { } reply)
                        {
                            Send(reply, reply.Flags.HasFlag(PtpFlags.Unicast) ? sender : null);
                        }
                    }
                }
            }
            catch (WireFormatException)
            {
                // Anyone on the network can send anything.
            }
        }
    }

    private long? Send(PtpMessage message, IPAddress? to)
    {
        // On loopback the whole path is kernel code, and slower while that is out of the cache. A datagram to ourselves just
        // before brings it in, so that both directions take equally long.
        var datagram = message.ToBytes();
        if (message.IsEvent && _rehearsal is not null)
        {
            _rehearsal.Send(datagram, null);
            _rehearsal.TryReceive(_buffer);
        }

        return (message.IsEvent ? _events : _general).Send(datagram, to);
    }
}
