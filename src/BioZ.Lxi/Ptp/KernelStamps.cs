using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using BioZ.Lxi.Network;

namespace BioZ.Lxi.Ptp;

/// <summary>
/// Linux's software timestamps (<c>SO_TIMESTAMPING</c>), taken in the driver and so untouched by our scheduling.
/// </summary>
internal static unsafe partial class KernelStamps
{
    private const int SolSocket = 1, SoTimestamping = 37;
    private const int OnSend = 1 << 1, OnReceive = 1 << 3, ReportSoftware = 1 << 4, StampOnly = 1 << 11;
    private const int DontWait = 0x40, ErrorQueue = 0x2000;
    private const int SentPatienceUs = 5000;

    // The structures below are laid out for 64 bits.
    public static bool TryEnable(Socket socket)
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
        {
            return false;
        }

        try
        {
            socket.SetRawSocketOption(
                SolSocket, SoTimestamping, BitConverter.GetBytes(OnSend | OnReceive | ReportSoftware | StampOnly));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    /// <summary>The stamp of the datagram just sent, which comes back on the socket's error queue.</summary>
    public static long? AwaitSent(Socket socket, long notBeforeNs)
    {
        for (var hasWaited = false; ;)
        {
            var (length, _, machineNs) = Receive(socket, [], ErrorQueue);
            if (machineNs >= notBeforeNs)
            {
                return machineNs;
            }

            if (length < 0 && (hasWaited || !(hasWaited = socket.Poll(SentPatienceUs, SelectMode.SelectError))))
            {
                return null;
            }
        }
    }

    public static (int Length, IPAddress Sender, long MachineNs)? TryReceive(Socket socket, Span<byte> buffer)
    {
        var (length, sender, machineNs) = Receive(socket, buffer, 0);
        if (length >= 0)
        {
            // The kernel takes a moment to start stamping after the first socket asks for it.
            return (length, new IPAddress(sender), machineNs ?? MachineTime.NowNs);
        }

        // A stamp that came too late for its sender would keep the socket signalled for ever.
        Receive(socket, [], ErrorQueue);
        return null;
    }

    private static (int Length, uint Sender, long? MachineNs) Receive(Socket socket, Span<byte> buffer, int flags)
    {
        const int NameLength = 16, ControlLength = 256;
        var name = stackalloc uint[NameLength / sizeof(uint)];
        var control = stackalloc long[ControlLength / sizeof(long)];
        fixed (byte* data = buffer)
        {
            var vector = new IoVector(data, (nuint)buffer.Length);
            var header = new MessageHeader(name, NameLength, &vector, 1, control, ControlLength, 0);
            var length = (int)ReceiveMessage((int)socket.Handle, &header, flags | DontWait);
            for (var at = (byte*)control; length >= 0 && at + sizeof(ControlMessage) <= (byte*)control + header.ControlLength;)
            {
                var message = (ControlMessage*)at;
                if (message->Level == SolSocket && message->Type == SoTimestamping)
                {
                    var wallNs = (message->Seconds * PtpTime.SecondNs) + message->Nanoseconds;
                    return (length, name[1], MachineTime.FromWallClock(wallNs));
                }

                at += (message->Length + 7) & ~7;
            }

            return (length, name[1], null);
        }
    }

    [LibraryImport("libc", EntryPoint = "recvmsg")]
    private static partial nint ReceiveMessage(int socket, MessageHeader* header, int flags);

    private readonly struct IoVector(byte* start, nuint length)
    {
        public readonly byte* Start = start;
        public readonly nuint Length = length;
    }

    private readonly struct MessageHeader(
        void* name, nuint nameLength, IoVector* vectors, nuint count, void* control, nuint controlLength, int flags)
    {
        public readonly void* Name = name;
        public readonly nuint NameLength = nameLength;
        public readonly IoVector* Vectors = vectors;
        public readonly nuint VectorCount = count;
        public readonly void* Control = control;
        public readonly nuint ControlLength = controlLength;
        public readonly int Flags = flags;
    }

    private readonly record struct ControlMessage(long Length, int Level, int Type, long Seconds, long Nanoseconds);
}
