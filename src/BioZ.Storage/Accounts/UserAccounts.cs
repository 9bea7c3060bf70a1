using BioZ.Impedance;
using BioZ.Storage.Audit;

namespace BioZ.Storage.Accounts;

/// <summary>What admins do to accounts. Each change is stored with its audit entry, or not at all.</summary>
public sealed class UserAccounts(DataFolder folder, AuditLog audit, TimeProvider time)
{
    /// <summary>True while no admin could sign in with a password.</summary>
    public bool NeedsFirstAdmin()
    {
        using var database = folder.OpenDatabase();
        return NeedsFirstAdmin(database);
    }

    /// <summary>The caller must have proof that the person owns the server. It works once.</summary>
    public void CreateFirstAdmin(string name, string password)
    {
        var user = User.Named(name, Roles.Admin | Roles.Operator, Passwords.Hash(password));
        audit.Append(database => NeedsFirstAdmin(database)
            ? Add(database, user.Actor, user)
            : throw new ForbiddenException("The first admin exists already. Sign in instead."));
    }

    public IReadOnlyList<UserSummary> List(Actor actor)
    {
        actor.Require(Roles.Admin, "list users");
        using var database = folder.OpenDatabase();
        var now = time.GetUtcNow();
        return [.. database.Users.OrderBy(user => user.NormalizedUserName).AsEnumerable().Select(user =>
            new UserSummary(
                user.UserName!, user.Roles, user.IsDisabled, user.LockoutEnd > now ? user.LockoutEnd?.UtcDateTime : null))];
    }

    /// <returns>A random first password, which cannot be had again.</returns>
    public string Create(Actor actor, string name, Roles roles)
    {
        actor.Require(Roles.Admin, "add a user");
        var password = Passwords.Generate();
        var user = User.Named(name, roles, Passwords.Hash(password));
        audit.Append(database => Add(database, actor, user));
        return password;
    }

    /// <summary>Adds a user who signs in only through <see cref="SignIns.WithoutPassword"/>, unless the name is taken.</summary>
    public void EnsurePasswordless(Actor actor, string name, Roles roles)
    {
        actor.Require(Roles.Admin, "add a user");
        using var known = folder.OpenDatabase();
        if (User.Find(known, name) is null)
        {
            audit.Append(database => Add(database, actor, User.Named(name, roles, passwordHash: null)));
        }
    }

    public void SetRoles(Actor actor, string name, Roles roles) => SetRoles(actor, name, roles, startedFrom: null);

    /// <param name="startedFrom">The <see cref="UserSummary.Revision"/> that the admin saw, or null.</param>
    internal void SetRoles(Actor actor, string name, Roles roles, string? startedFrom) =>
        Change(actor, name, "user.roles", (_, user) =>
        {
            user.RequireRevision(startedFrom);
            var before = user.Roles;
            user.Roles = roles.Checked();
            return $"Changed {user.UserName} from {before.Text()} to {roles.Text()}.";
        });

    /// <summary>It takes no revision: ending someone's access is right whatever else has changed.</summary>
    public void Disable(Actor actor, string name) => Change(actor, name, "user.disable", (database, user) =>
    {
        user.IsDisabled = true;
        user.EndSignIns(database);
        return $"Disabled {user.UserName}.";
    });

    public void Enable(Actor actor, string name) => Enable(actor, name, startedFrom: null);

    /// <param name="startedFrom">The <see cref="UserSummary.Revision"/> that the admin saw, or null.</param>
    internal void Enable(Actor actor, string name, string? startedFrom) => Change(actor, name, "user.enable", (_, user) =>
    {
        user.RequireRevision(startedFrom);
        user.IsDisabled = false;
        return $"Enabled {user.UserName}.";
    });

    public void Unlock(Actor actor, string name) => Change(actor, name, "user.unlock", (_, user) =>
    {
        user.Unlock();
        return $"Unlocked {user.UserName}.";
    });

    /// <summary>Also unlocks the account and signs it out everywhere.</summary>
    /// <returns>The new random password, which cannot be had again.</returns>
    public string ResetPassword(Actor actor, string name)
    {
        var password = Passwords.Generate();
        var hash = Passwords.Hash(password);
        Change(actor, name, "user.reset", (database, user) =>
        {
            user.PasswordHash = hash;
            user.Unlock();
            user.EndSignIns(database);
            return $"Reset the password of {user.UserName}.";
        });
        return password;
    }

    private static IQueryable<User> EnabledAdmins(BioZDbContext database) =>
        database.Users.Where(user => !user.IsDisabled && (user.Roles & Roles.Admin) != 0);

    private static bool NeedsFirstAdmin(BioZDbContext database) =>
        !EnabledAdmins(database).Any(user => user.PasswordHash != null);

    private static AuditEvent Add(BioZDbContext database, Actor actor, User user)
    {
        if (User.Find(database, user.UserName!) is { } other)
        {
            throw new InvalidRequestException($"There is already a user named '{other.UserName}'. Choose another name.");
        }

        database.Add(user);
        return Happened(actor, user, "user.create", $"Added {user.UserName} as {user.Roles.Text()}.");
    }

    private static AuditEvent Happened(Actor actor, User user, string action, string summary) =>
        new(actor, action, summary) { Subject = user.UserName!, Details = new { Roles = user.Roles.Names(), user.IsDisabled } };

    private void Change(Actor actor, string name, string action, Func<BioZDbContext, User, string> change)
    {
        actor.Require(Roles.Admin, "change a user");
        audit.Append(database =>
        {
            var user = User.Get(database, name);
            var hadAdmin = EnabledAdmins(database).Any();
            var summary = change(database, user);
            database.SaveChanges();
            return hadAdmin && !EnabledAdmins(database).Any()
                ? throw new InvalidRequestException($"{user.UserName} is the last admin. Make someone else an admin first.")
                : Happened(actor, user, action, summary);
        });
    }
}
