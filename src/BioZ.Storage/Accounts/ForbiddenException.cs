namespace BioZ.Storage.Accounts;

/// <summary>The actor lacks the role for the operation.</summary>
public sealed class ForbiddenException(string message) : Exception(message);
