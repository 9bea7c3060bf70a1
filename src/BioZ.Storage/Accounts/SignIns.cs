using System.Security.Cryptography;
using BioZ.Impedance;
using BioZ.Storage.Audit;

namespace BioZ.Storage.Accounts;

/// <summary>
/// What people do with their own account. A sign-in is known by its credential, which the browser's cookie carries.
/// </summary>
public sealed class SignIns(DataFolder folder, AuditLog audit, TimeProvider time)
{
    public const int AttemptsBeforeLockout = 5;
    public const int LockoutMinutes = 15;
    private const int MaxPerUser = 100;

    private static readonly Actor Stranger = new("(not signed in)", Roles.None);

    /// <summary>The new credential, or null. Only the audit log says why not, so that names cannot be probed.</summary>
    /// <param name="address">Where the request came from.</param>
    public string? WithPassword(string name, string password, string address)
    {
        var hash = StoredHash(name);
        var matches = Passwords.Match(hash, password);
        string? credential = null;

        // Judged inside the transaction, so that guesses sent side by side are all counted.
        audit.Append(database =>
        {
            // An unknown name is not logged: it is often a password typed in the wrong field.
            var user = User.Find(database, name);
            var refusal = user is null ? "no such user" : Refusal(user, matches && user.PasswordHash == hash);
            return refusal is null
                ? Start(database, user!, address, out credential)
                : new AuditEvent(
                    Stranger, "account.sign-in-refused", $"Refused to sign in {user?.UserName ?? "someone"}: {refusal}.")
                {
                    Subject = user?.UserName ?? "",
                    Details = new { address },
                };
        });
        return credential;
    }

    /// <summary>For a user who has no password. The caller must have other proof, such as a secret link.</summary>
    public string WithoutPassword(string name, string address)
    {
        var credential = "";
        audit.Append(database => User.Get(database, name) is { PasswordHash: null, IsDisabled: false } user
            ? Start(database, user, address, out credential)
            : throw new ForbiddenException($"{name} is disabled or has a password, so this link no longer works."));
        return credential;
    }

    public void SignOut(Actor actor, string credential) => audit.Append(database =>
    {
        database.RemoveRange(database.Set<SignIn>().Where(signIn => signIn.Id == credential));
        return new AuditEvent(actor, "account.sign-out", "Signed out.") { Subject = actor.Name };
    });

    /// <summary>Ends every other sign-in of the user. A wrong current password counts towards the lockout.</summary>
    public void ChangePassword(Actor actor, string credential, string currentPassword, string newPassword)
    {
        actor.Require(Roles.Any, "change your password");
        var (oldHash, newHash) = (StoredHash(actor.Name), Passwords.Hash(newPassword));
        var matches = Passwords.Match(oldHash, currentPassword);
        string? refusal = null;
        audit.Append(database =>
        {
            var user = User.Get(database, actor.Name);
            refusal = Refusal(user, matches && user.PasswordHash == oldHash);
            if (refusal is not null)
            {
                return new AuditEvent(actor, "account.password-refused", $"Refused a new password: {refusal}.")
                {
                    Subject = actor.Name,
                };
            }

            user.PasswordHash = newHash;
            user.EndSignIns(database, except: credential);
            return new AuditEvent(actor, "account.password", "Changed their password.") { Subject = actor.Name };
        });
        if (refusal is not null)
        {
            throw new InvalidRequestException($"The password was not changed: {refusal}. An admin can reset it.");
        }
    }

    private string? StoredHash(string name)
    {
        using var database = folder.OpenDatabase();
        return User.Find(database, name)?.PasswordHash;
    }

    // A lockout leaves open pages alone: otherwise a stranger's guesses could take STOP away from an operator.
    private string? Refusal(User user, bool passwordMatches)
    {
        if (user.IsDisabled || user.LockoutEnd > time.GetUtcNow())
        {
            return user.IsDisabled ? "the account is disabled" : "the account is locked";
        }

        if (passwordMatches)
        {
            user.Unlock();
            return null;
        }

        if (++user.AccessFailedCount < AttemptsBeforeLockout)
        {
            return "wrong password";
        }

        (user.AccessFailedCount, user.LockoutEnd) = (0, time.GetUtcNow().AddMinutes(LockoutMinutes));
        return $"wrong password, so the account is locked for {LockoutMinutes} minutes";
    }

    private AuditEvent Start(BioZDbContext database, User user, string address, out string credential)
    {
        var earlier = database.Set<SignIn>().Where(signIn => signIn.UserId == user.Id);
        database.RemoveRange(earlier.OrderByDescending(signIn => signIn.StartedUtc).Skip(MaxPerUser - 1));
        credential = RandomNumberGenerator.GetHexString(32, lowercase: true);
        database.Add(new SignIn { Id = credential, UserId = user.Id, StartedUtc = time.GetUtcNow().UtcDateTime });
        return new AuditEvent(user.Actor, "account.sign-in", "Signed in.")
        {
            Subject = user.UserName!,
            Details = new { address },
        };
    }
}
