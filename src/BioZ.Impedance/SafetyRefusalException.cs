namespace BioZ.Impedance;

/// <summary>Something was refused because it could endanger the subject. There is no override.</summary>
public sealed class SafetyRefusalException(string message) : Exception(message);
