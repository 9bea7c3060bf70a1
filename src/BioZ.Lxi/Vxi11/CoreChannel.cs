namespace BioZ.Lxi.Vxi11;

/// <summary>The numbers of VXI-11's core channel.</summary>
internal static class CoreChannel
{
    public const int Program = 0x0607AF, Version = 1;

    public const int CreateLink = 10, Write = 11, Read = 12, ReadStatusByte = 13, Trigger = 14, Clear = 15;
    public const int Remote = 16, Local = 17, Lock = 18, Unlock = 19, EnableServiceRequest = 20, DestroyLink = 23;

    public const int EndFlag = 8, TerminatorFlag = 128;
    public const int CountReason = 1, TerminatorReason = 2, EndReason = 4;
    public const int NoError = 0, NotAccessible = 3, BadLink = 4, NotSupported = 8, OutOfResources = 9, TimedOut = 15;

    public static ReadOnlySpan<byte> DeviceName => "inst0"u8;
}
