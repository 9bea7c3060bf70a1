using BioZ.Storage.Accounts;

namespace BioZ.Web.Accounts;

/// <summary>Lets whoever can read the server's console create the first admin.</summary>
internal sealed class FirstAdminLink(UserAccounts users)
{
    private volatile LinkKey? _key;

    /// <summary>Null if there is an admin already.</summary>
    public Uri? Create(Uri dashboard) =>
        users.NeedsFirstAdmin() ? new Uri(dashboard, $"/account/first-admin?key={(_key = new()).Text}") : null;

    public bool IsValid(string? key) => _key?.Matches(key) == true && users.NeedsFirstAdmin();

    public void Redeem(string? key, string name, string password)
    {
        if (!IsValid(key))
        {
            throw new ForbiddenException("This link is no longer valid.");
        }

        users.CreateFirstAdmin(name, password);
        _key = null;
    }
}
