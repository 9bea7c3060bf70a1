using BioZ.Impedance;
using Microsoft.AspNetCore.Identity;

namespace BioZ.Storage.Accounts;

/// <summary>
/// A person's account. Accounts are disabled, never deleted, so that names in the audit log keep their meaning.
/// </summary>
public sealed class User : IdentityUser
{
    public Roles Roles { get; set; }
    public bool IsDisabled { get; set; }

    internal Actor Actor => new(UserName!, Roles);

    internal static User Named(string name, Roles roles, string? passwordHash)
    {
        // Parentheses are kept for tokens, commands and the system.
        name = UserText.Required(name, "The name", UserText.MaxNameLength);
        if (!name.All(letter => char.IsLetterOrDigit(letter) || " .-_'@".Contains(letter)))
        {
            throw new InvalidRequestException("A name may hold only letters, digits, spaces and . - _ ' @");
        }

        return new User
        {
            UserName = name,
            NormalizedUserName = Normalize(name),
            Roles = roles.Checked(),
            PasswordHash = passwordHash,
            LockoutEnabled = true,
        };
    }

    internal static User? Find(BioZDbContext database, string name)
    {
        var normalized = Normalize(name);
        return database.Users.SingleOrDefault(user => user.NormalizedUserName == normalized);
    }

    internal static User Get(BioZDbContext database, string name) =>
        Find(database, name) ?? throw new NotFoundException($"There is no user named '{name}'. Check the list of users.");

    internal void RequireRevision(string? startedFrom) => Revisions.Require(
        startedFrom, UserSummary.RevisionOf(Roles, IsDisabled), $"The account of {UserName}",
        $"It is {(IsDisabled ? "disabled" : "enabled")}, and its roles are: {Roles.Text()}.");

    internal void Unlock() => (AccessFailedCount, LockoutEnd) = (0, null);

    internal void EndSignIns(BioZDbContext database, string? except = null) =>
        database.RemoveRange(database.Set<SignIn>().Where(signIn => signIn.UserId == Id && signIn.Id != except));

    private static string Normalize(string name) => name.Trim().ToUpperInvariant();
}
