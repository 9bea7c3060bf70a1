using System.Globalization;
using System.Text.RegularExpressions;

namespace BioZ.Storage.Accounts;

/// <summary>What the database says of an actor at this moment. An <see cref="Actor"/> holds the roles it had earlier.</summary>
internal static partial class AccountStanding
{
    /// <summary>
    /// Why the user or token of that name may not operate, such as "the account is disabled". Null if it may, or if the name
    /// is neither a user's nor a token's, as with a command.
    /// </summary>
    public static string? WhyNotOperator(BioZDbContext database, string actorName)
    {
        if (TokenName().Match(actorName) is { Success: true } token)
        {
            var id = int.Parse(token.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
            return database.Find<ApiToken>(id)?.RevokedUtc is null ? null : "the token is revoked";
        }

        return User.Find(database, actorName) switch
        {
            { IsDisabled: true } => "the account is disabled",
            { Roles: var roles } when !roles.HasFlag(Roles.Operator) => "the account lacks the operator role",
            _ => null,
        };
    }

    [GeneratedRegex(@"^\(token ([0-9]{1,9})[:)]")]
    private static partial Regex TokenName();
}
