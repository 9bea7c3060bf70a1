using BioZ.Impedance;

namespace BioZ.Storage.Accounts;

/// <summary>Roles as people write them.</summary>
public static class RoleNames
{
    public static IReadOnlyList<Roles> Each { get; } = [Roles.Operator, Roles.Reviewer, Roles.Admin];

    public static IReadOnlyList<string> Names(this Roles roles) =>
        [.. Each.Where(role => roles.HasFlag(role)).Select(role => role.ToString().ToLowerInvariant())];

    public static string Text(this Roles roles) => string.Join(", ", roles.Names());

    public static Roles Parse(IEnumerable<string> names) => names.Aggregate(Roles.None, (roles, name) => roles | Parse(name));

    internal static Roles Checked(this Roles roles) => roles != Roles.None && Roles.Any.HasFlag(roles)
        ? roles
        : throw new InvalidRequestException("Choose at least one role: operator, reviewer or admin.");

    private static Roles Parse(string name) =>
        Each.FirstOrDefault(role => role.Text().Equals(name, StringComparison.OrdinalIgnoreCase)) is var found and not Roles.None
            ? found
            : throw new InvalidRequestException($"'{name}' is not a role. Use operator, reviewer or admin.");
}
