namespace BioZ.Storage;

/// <summary>The session, calibration, user or other record that was named does not exist.</summary>
public sealed class NotFoundException(string message) : Exception(message);
