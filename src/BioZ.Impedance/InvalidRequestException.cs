namespace BioZ.Impedance;

/// <summary>What was asked for cannot be done as asked. The message names the cause and the cure.</summary>
public sealed class InvalidRequestException(string message) : Exception(message);
