using System.CommandLine;
using BioZ.Storage.Accounts;
using BioZ.Storage.Audit;
using BioZ.Web.CommandLine;

namespace BioZ.Web.Accounts;

/// <summary>
/// <c>bioz user</c> and <c>bioz token</c>. They work beside a running server, which sees the change within a second.
/// </summary>
internal static class AccountCommands
{
    private static readonly Actor Owner = Actor.CommandLine;
    private static readonly Argument<string> UserName = new("NAME") { Description = "The user's name." };
    private static readonly Argument<int> TokenId = new("ID") { Description = "The id that 'bioz token list' shows." };
    private static readonly Option<string> TokenName =
        new("--name") { Description = "What it is for; shown in the audit log.", HelpName = "TEXT" };

    private static readonly Option<string[]> Role = new("--role")
    {
        Description = "Repeat it for several roles.",
        HelpName = "operator|reviewer|admin",
        Required = true,
    };

    public static Command CreateUser() => new("user", "Manages users, and recovers a locked-out admin.")
    {
        Stored(new("list", "Lists users."), (call, users, _) => PrintUsers(call, users.List(Owner))),
        Stored(new("add", "Adds a user, and prints their first password.") { UserName, Role },
            (call, users, _) => PrintPassword(call, users.Create(Owner, call.GetRequiredValue(UserName), RolesOf(call)))),
        Stored(new("reset", "Unlocks a user, signs them out, and prints their new password.") { UserName },
            (call, users, _) => PrintPassword(call, users.ResetPassword(Owner, call.GetRequiredValue(UserName)))),
        Change(new("roles", "Replaces a user's roles.") { Role },
            (call, users, name) => users.SetRoles(Owner, name, RolesOf(call))),
        Change(new("unlock", "Ends a lockout, keeping the password."), (_, users, name) => users.Unlock(Owner, name)),
        Change(new("disable", "Ends a user's access at once."), (_, users, name) => users.Disable(Owner, name)),
        Change(new("enable", "Lets a disabled user sign in again."), (_, users, name) => users.Enable(Owner, name)),
    };

    public static Command CreateToken() => new("token", "Manages API tokens.")
    {
        Stored(new("create", "Prints a new token, which cannot be shown again.") { Role, TokenName }, (call, _, tokens) =>
        {
            var (token, secret) = tokens.Create(Owner, call.GetValue(TokenName), RolesOf(call));
            call.Print(new { token.Id, token = secret }, () => secret);
        }),
        Stored(new("list", "Lists tokens."), (call, _, tokens) => PrintTokens(call, tokens.List(Owner))),
        Stored(new("revoke", "Ends a token's access at once.") { TokenId }, (call, _, tokens) =>
        {
            tokens.Revoke(Owner, call.GetValue(TokenId));
            PrintTokens(call, [.. tokens.List(Owner).Where(token => token.Id == call.GetValue(TokenId))]);
        }),
    };

    private static Roles RolesOf(ParseResult call) => RoleNames.Parse(call.GetRequiredValue(Role));

    private static Command Change(Command command, Action<ParseResult, UserAccounts, string> change)
    {
        command.Add(UserName);
        return Stored(command, (call, users, _) =>
        {
            var name = call.GetRequiredValue(UserName).Trim();
            change(call, users, name);
            PrintUsers(call, [.. users.List(Owner).Where(user => user.Name.Equals(name, StringComparison.OrdinalIgnoreCase))]);
        });
    }

    private static Command Stored(Command command, Action<ParseResult, UserAccounts, ApiTokens> run)
    {
        command.Add(DataOption.Option);
        command.SetAction(async (call, _) =>
        {
            using var folder = call.OpenDataFolder();
            await using var audit = new AuditLog(folder, TimeProvider.System);
            run(call, new UserAccounts(folder, audit, TimeProvider.System), new ApiTokens(folder, audit, TimeProvider.System));
        });
        return command;
    }

    private static void PrintPassword(ParseResult call, string password) => call.Print(new { password }, () => password);

    private static void PrintUsers(ParseResult call, IReadOnlyList<UserSummary> users) => call.Print(
        new { users = users.Select(user => new { user.Name, roles = user.Roles.Names(), user.State, user.LockedUntilUtc }) },
        () => users.Count == 0
            ? "There are no users. Add one with 'bioz user add NAME --role admin'."
            : string.Join('\n', users.Select(user => $"{user.Name,-24}  {user.State,-8}  {user.Roles.Text()}")));

    private static void PrintTokens(ParseResult call, IReadOnlyList<ApiToken> tokens) => call.Print(
        new
        {
            tokens = tokens.Select(token =>
                new { token.Id, token.Name, roles = token.Roles.Names(), token.CreatedUtc, token.RevokedUtc }),
        },
        () => tokens.Count == 0
            ? "There are no tokens. Make one with 'bioz token create --role reviewer'."
            : string.Join('\n', tokens.Select(token =>
                $"{token.Id,3}  {token.State,-7}  {token.CreatedUtc:yyyy-MM-dd HH:mm} UTC  "
                + $"{token.Roles.Text(),-8}  {token.Name}")));
}
