namespace BioZ.Storage.Accounts;

/// <summary>An account as an admin sees it.</summary>
/// <param name="LockedUntilUtc">Null unless it is locked now, after wrong passwords.</param>
public sealed record UserSummary(string Name, Roles Roles, bool IsDisabled, DateTime? LockedUntilUtc)
{
    public string State => IsDisabled ? "disabled" : LockedUntilUtc is null ? "active" : "locked";

    /// <inheritdoc cref="Revisions"/>
    public string Revision => RevisionOf(Roles, IsDisabled);

    internal static string RevisionOf(Roles roles, bool isDisabled) => Revisions.Of(new { roles, isDisabled });
}
