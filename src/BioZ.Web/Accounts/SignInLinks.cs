using System.Collections.Concurrent;
using System.Collections.Immutable;
using BioZ.Storage.Accounts;

namespace BioZ.Web.Accounts;

/// <summary>
/// Links that sign a passwordless user in, in any number of browsers, for the life of the process. For the demo.
/// </summary>
internal sealed class SignInLinks(UserAccounts users)
{
    public const string Route = "/account/link";

    private readonly ConcurrentDictionary<string, LinkKey> _keys = [];

    public ImmutableList<(Roles Roles, string Link)> Offered { get; private set; } = [];

    /// <summary>
    /// Adds the user if need be. The link is relative to the dashboard's address, and takes <c>&amp;returnUrl=</c>.
    /// </summary>
    public string Create(string name, Roles roles)
    {
        users.EnsurePasswordless(Actor.CommandLine, name, roles);
        return $"{Route}?key={_keys.GetOrAdd(name, _ => new LinkKey()).Text}";
    }

    /// <summary>Also puts the link in everyone's account menu, so whoever is signed in may become this user.</summary>
    public string Offer(string name, Roles roles)
    {
        Offered = Offered.Add((roles, Create(name, roles)));
        return Offered[^1].Link;
    }

    public string? UserOf(string? key) => _keys.FirstOrDefault(link => link.Value.Matches(key)).Key;
}
