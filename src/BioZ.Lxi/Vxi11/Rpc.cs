using BioZ.Lxi.Network;

namespace BioZ.Lxi.Vxi11;

/// <summary>A received ONC RPC call.</summary>
internal sealed record RpcCall(int Id, int Program, int Version, int Procedure, WireReader Arguments)
{
    public static RpcCall Read(ReadOnlyMemory<byte> message)
    {
        var reader = new WireReader(message);
        var id = reader.Int32();
        if ((reader.Int32(), reader.Int32()) != (Rpc.CallKind, Rpc.RpcVersion))
        {
            throw new WireFormatException("it is not an RPC call");
        }

        var call = new RpcCall(id, reader.Int32(), reader.Int32(), reader.Int32(), reader);
        Rpc.SkipAuthentication(reader);
        Rpc.SkipAuthentication(reader);
        return call;
    }

    /// <summary>Runs a procedure of one program. Procedure 0 does nothing, in every program.</summary>
    /// <param name="run">Appends the results to a reply, or gives null for a procedure that it does not know.</param>
    public byte[] Answer(int program, int version, Func<WireWriter, WireWriter?> run)
    {
        const int Success = 0, NoSuchProgram = 1, NoSuchVersion = 2, NoSuchProcedure = 3;
        WireWriter Reply(int status) => new WireWriter().Int32(Id, Rpc.ReplyKind, 0, 0, 0, status);
        var reply = Program != program ? Reply(NoSuchProgram)
            : Version != version ? Reply(NoSuchVersion).Int32(version, version)
            : Procedure == 0 ? Reply(Success)
            : run(Reply(Success)) ?? Reply(NoSuchProcedure);
        return reply.ToArray();
    }
}

/// <summary>ONC RPC (RFC 5531), which carries VXI-11 and its portmapper.</summary>
internal static class Rpc
{
    public const int CallKind = 0, ReplyKind = 1, RpcVersion = 2;
    private const int MaxRecordLength = 256 * 1024;
    private const int LastFragment = int.MinValue;

    /// <summary>The head of a call, to which the arguments are appended.</summary>
    public static WireWriter Call(int id, int program, int version, int procedure) =>
        new WireWriter().Int32(id, CallKind, RpcVersion, program, version, procedure, 0, 0, 0, 0);

    /// <summary>The results in a reply.</summary>
    public static WireReader Results(ReadOnlyMemory<byte> reply, int id)
    {
        var reader = new WireReader(reply);
        if ((reader.Int32(), reader.Int32(), reader.Int32()) != (id, ReplyKind, 0))
        {
            throw new WireFormatException("it is not the reply to our call");
        }

        SkipAuthentication(reader);
        return reader.Int32() == 0 ? reader : throw new WireFormatException("the call was refused");
    }

    public static void SkipAuthentication(WireReader reader)
    {
        reader.Int32();
        reader.Opaque();
    }

    /// <exception cref="EndOfStreamException">The connection has closed.</exception>
    public static async Task<byte[]> ReadRecordAsync(Stream stream, CancellationToken cancel)
    {
        var (record, head) = (new WireWriter(), new byte[4]);
        for (var mark = 0; (mark & LastFragment) == 0;)
        {
            await stream.ReadExactlyAsync(head, cancel);
            mark = new WireReader(head).Int32();
            var length = mark & ~LastFragment;
            var fragment =
                length <= MaxRecordLength - record.Length ? new byte[length] : throw new WireFormatException("it is too long");
            await stream.ReadExactlyAsync(fragment, cancel);
            record.Bytes(fragment);
        }

        return record.ToArray();
    }

    public static ValueTask WriteRecordAsync(Stream stream, byte[] record, CancellationToken cancel) =>
        stream.WriteAsync(new WireWriter().Int32(LastFragment | record.Length).Bytes(record).ToArray(), cancel);

    /// <summary>Answers the calls on a TCP connection until it closes.</summary>
    public static async Task ServeAsync(
        Stream stream, Func<RpcCall, byte[]> answer, Func<CancellationToken, Task> ready, CancellationToken cancel)
    {
        while (true)
        {
            var call = RpcCall.Read(await ReadRecordAsync(stream, cancel));
            await ready(cancel);
            await WriteRecordAsync(stream, answer(call), cancel);
        }
    }
}
