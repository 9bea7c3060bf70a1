using Xunit.v3;

namespace BioZ.Tests.Support;

/// <summary>
/// Puts a test, or all tests of a class, into the tier that <c>tests/run.sh --quick</c> runs. Such a test takes a few seconds at
/// most, and needs no root, browser, public data or program other than .NET.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, Inherited = false)]
internal sealed class QuickAttribute : Attribute, ITraitAttribute
{
    private const string Trait = "Tier", Value = "Quick";

    public static bool IsOnCurrentTest =>
        TestContext.Current.Test?.Traits.GetValueOrDefault(Trait)?.Contains(Value) == true;

    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new(Trait, Value)];
}
