using System.Net;
using System.Net.Sockets;

namespace BioZ.Emulator;

/// <summary>
/// The ports of a module without power: bound, so that the system gives them to no other program, but refusing every connection.
/// </summary>
internal sealed class KeptPorts : IDisposable
{
    private readonly List<Socket> _sockets = [];

    public KeptPorts(RackSlot slot)
    {
        foreach (var port in slot.TcpPorts)
        {
            _sockets.Add(new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp));
            try
            {
                _sockets[^1].Bind(new IPEndPoint(slot.Interface.Address, port));
            }
            catch (SocketException)
            {
                // The power is cut all the same. A reboot names the port if it is still taken.
            }
        }
    }

    public void Dispose() => _sockets.ForEach(socket => socket.Dispose());
}
