namespace BioZ.Acquisition.Setup;

/// <summary>The shared state that a set-up was made from, so that starting it does not undo what has changed since.</summary>
/// <param name="Sites">Each module's stored site as the operator last saw it, by serial number.</param>
/// <param name="RunRevision">The revision of the run that the set-up is meant to change.</param>
internal sealed record SetupBasis(IReadOnlyDictionary<string, string> Sites, string? RunRevision)
{
    /// <summary>The set-up replaces whatever is there.</summary>
    internal static SetupBasis Unconditional { get; } = new(new Dictionary<string, string>(), null);
}
