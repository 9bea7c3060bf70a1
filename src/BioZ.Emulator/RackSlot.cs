using BioZ.Lxi.Network;

namespace BioZ.Emulator;

/// <summary>A module's place on the network.</summary>
internal sealed record RackSlot(LocalInterface Interface, int ScpiPort, int StreamPort);
