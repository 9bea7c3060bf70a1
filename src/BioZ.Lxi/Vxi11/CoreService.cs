using System.Text;
using BioZ.Lxi.Network;
using BioZ.Lxi.Serving;
using static BioZ.Lxi.Vxi11.CoreChannel;

namespace BioZ.Lxi.Vxi11;

/// <summary>
/// The device's side of one core-channel connection. Each link is a SCPI session, and ends with the connection.
/// </summary>
internal sealed class CoreService(ScpiCommandSet commands) : IDisposable
{
    public const int MaxLinks = 16;

    // With more, pyvisa-py 0.5 can put END on the wrong piece of a long write.
    private const int MaxWriteLength = 1024;

    private readonly Dictionary<int, ScpiSession> _links = [];
    private int _lastLink;

    public byte[] Answer(RpcCall call) => call.Answer(Program, CoreChannel.Version, reply =>
    {
        if (call.Procedure == CreateLink)
        {
            return Create(call.Arguments, reply);
        }

        var link = call.Arguments.Int32();
        return (call.Procedure, _links.GetValueOrDefault(link)) switch
        {
            (Write or ReadStatusByte, null) => reply.Int32(BadLink, 0),
            (Read, null) => reply.Int32(BadLink, 0, 0),
            (Clear or Remote or Local or DestroyLink, null) => reply.Int32(BadLink),
            (Write, { } session) => WriteTo(session, call.Arguments, reply),
            (Read, { } session) => ReadFrom(session, call.Arguments, reply),
            (ReadStatusByte, { } session) => reply.Int32(NoError, session.StatusByte),
            (Clear, { } session) => Done(session.Clear, reply),
            (DestroyLink, { } session) => Done(() => Destroy(link, session), reply),
            (Remote or Local, _) => reply.Int32(NoError),

            // A lock could keep someone from switching the output off.
            (Trigger or CoreChannel.Lock or Unlock or EnableServiceRequest, _) => reply.Int32(NotSupported),
            _ => null,
        };
    });

    public void Dispose()
    {
        foreach (var (link, session) in _links)
        {
            Destroy(link, session);
        }
    }

    private static WireWriter Done(Action action, WireWriter reply)
    {
        action();
        return reply.Int32(NoError);
    }

    private static WireWriter WriteTo(ScpiSession session, WireReader arguments, WireWriter reply)
    {
        var (_, _, flags) = (arguments.Int32(), arguments.Int32(), arguments.Int32());
        var data = arguments.Opaque();
        if (session.HasReply)
        {
            session.TakeReply();
            session.Status.Report(ScpiError.QueryInterrupted);
        }

        session.Receive(data, end: (flags & EndFlag) != 0);
        return reply.Int32(NoError, data.Length);
    }

    private static WireWriter ReadFrom(ScpiSession session, WireReader arguments, WireWriter reply)
    {
        var (most, _, _, flags, character) =
            (arguments.Int32(), arguments.Int32(), arguments.Int32(), arguments.Int32(), arguments.Int32());
        if (!session.HasReply)
        {
            // Replies are made during the write, so waiting would bring none.
            session.Status.Report(ScpiError.QueryUnterminated);
            return reply.Int32(TimedOut, 0, 0);
        }

        char? terminator = (flags & TerminatorFlag) != 0 ? (char)(byte)character : null;
        var data = session.TakeReply(int.CreateSaturating((uint)most), terminator);
        var reason = (data.Length == most ? CountReason : 0) | (session.HasReply ? 0 : EndReason)
            | (data.Length > 0 && data[^1] == terminator ? TerminatorReason : 0);
        return reply.Int32(NoError, reason).Opaque(data);
    }

    private WireWriter Create(WireReader arguments, WireWriter reply)
    {
        var (_, wantsLock, _) = (arguments.Int32(), arguments.Int32() != 0, arguments.Int32());
        var error = !Ascii.EqualsIgnoreCase(arguments.Opaque(), DeviceName) ? NotAccessible
            : wantsLock ? NotSupported
            : _links.Count == MaxLinks ? OutOfResources
            : NoError;
        if (error != NoError)
        {
            return reply.Int32(error, 0, 0, 0);
        }

        _links[++_lastLink] = new ScpiSession(commands);
        return reply.Int32(NoError, _lastLink, 0, MaxWriteLength);
    }

    private void Destroy(int link, ScpiSession session)
    {
        _links.Remove(link);
        session.Dispose();
    }
}
