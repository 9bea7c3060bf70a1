namespace BioZ.Lxi.Modules;

/// <summary>A module sent bytes that the protocol does not allow, so nothing after them can be trusted.</summary>
public sealed class MalformedPacketException(string fault) : IOException($"A sample packet is malformed: {fault}.");
