namespace BioZ.Storage.Accounts;

/// <summary>What a person may do. Every role may read, export and STOP.</summary>
[Flags]
public enum Roles
{
    None = 0,

    /// <summary>Runs experiments.</summary>
    Operator = 1,

    /// <summary>Reads and exports, and changes nothing.</summary>
    Reviewer = 2,

    /// <summary>Manages users and calibration history.</summary>
    Admin = 4,

    Any = Operator | Reviewer | Admin,
}

/// <summary>Who is asking. Every operation takes one, checks its role and names it in the audit log.</summary>
/// <param name="Name">Unique among users, tokens and commands.</param>
public sealed record Actor(string Name, Roles Roles)
{
    /// <summary>
    /// BioZ itself, for what no person did: trips, alarms, shutdown. It holds no role, so it can start nothing.
    /// </summary>
    public static Actor System { get; } = new("(system)", Roles.None);

    /// <summary>Whoever can write the data folder owns it, so a command holds every role.</summary>
    public static Actor CommandLine { get; } = new($"(command line: {Environment.UserName})", Roles.Any);

    public bool Has(Roles anyOf) => (Roles & anyOf) != 0;

    /// <param name="doing">Completes "You need the role to ...".</param>
    public void Require(Roles anyOf, string doing)
    {
        if (!Has(anyOf))
        {
            var role = anyOf == Roles.Any
                ? "a"
                : $"the {anyOf.ToString().ToLowerInvariant().Replace(", ", " or ", StringComparison.Ordinal)}";
            throw new ForbiddenException($"You need {role} role to {doing}. Ask an admin.");
        }
    }
}
