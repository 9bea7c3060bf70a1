using BioZ.Lxi.Network;

namespace BioZ.Lxi.Vxi11;

/// <summary>Portmapper version 2, as far as it tells where a device's VXI-11 core channel listens.</summary>
internal static class Portmapper
{
    public const int StandardPort = 111;
    private const int Program = 100_000, Version = 2, GetPort = 3, Dump = 4, Tcp = 6;

    public static byte[] AskForCorePort(int id) =>
        Rpc.Call(id, Program, Version, GetPort).Int32(CoreChannel.Program, CoreChannel.Version, Tcp, 0).ToArray();

    /// <returns>Null from a machine that has a portmapper, as file servers do, but is no instrument.</returns>
    public static int? CorePortIn(ReadOnlyMemory<byte> reply, int id) =>
        Rpc.Results(reply, id).Int32() is > 0 and <= ushort.MaxValue and var port ? port : null;

    public static byte[] Answer(RpcCall call, int corePort) => call.Answer(Program, Version, reply => call.Procedure switch
    {
        GetPort => reply.Int32(AsksForCore(call.Arguments) ? corePort : 0),
        Dump => reply.Int32(1, CoreChannel.Program, CoreChannel.Version, Tcp, corePort, 0),
        _ => null,
    });

    private static bool AsksForCore(WireReader mapping) =>
        (mapping.Int32(), mapping.Int32(), mapping.Int32()) == (CoreChannel.Program, CoreChannel.Version, Tcp);
}
