using Microsoft.AspNetCore.Identity;

namespace BioZ.Storage.Accounts;

/// <summary>A person's account. Accounts are disabled, never deleted, so that names in the audit log keep their meaning.</summary>
public sealed class User : IdentityUser
{
    public Roles Roles { get; set; }
    public bool IsDisabled { get; set; }
}
