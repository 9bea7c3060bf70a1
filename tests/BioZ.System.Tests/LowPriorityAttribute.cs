using Xunit.v3;

namespace BioZ.SystemTests;

/// <summary>
/// Marks system tests that run no instrument and so have no watchdog to feed. <c>tests/run.sh</c> runs them in the processor time
/// that the real-time tests leave.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class LowPriorityAttribute : Attribute, ITraitAttribute
{
    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new("Scheduling", "LowPriority")];
}
