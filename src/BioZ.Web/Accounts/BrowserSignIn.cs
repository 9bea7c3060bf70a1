using BioZ.Storage.Accounts;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http.HttpResults;

namespace BioZ.Web.Accounts;

/// <summary>Gives a browser its cookie, and takes it back.</summary>
internal sealed class BrowserSignIn(SignIns signIns, Access access)
{
    public const string Scheme = "Cookie";

    public static string AddressOf(HttpContext http) => http.Connection.RemoteIpAddress?.ToString() ?? "unknown";

    /// <summary>The address if it is on this site, and otherwise the first page.</summary>
    public static string Local(string? returnUrl) =>
        returnUrl is ['/', ..] && RedirectHttpResult.IsLocalUrl(returnUrl) && returnUrl.All(char.IsAscii) ? returnUrl : "/";

    public async Task<bool> WithPasswordAsync(HttpContext http, string name, string password)
    {
        if (signIns.WithPassword(name, password, AddressOf(http)) is not { } credential)
        {
            return false;
        }

        await IssueCookieAsync(http, credential);
        return true;
    }

    public Task WithoutPasswordAsync(HttpContext http, string name) =>
        IssueCookieAsync(http, signIns.WithoutPassword(name, AddressOf(http)));

    public async Task SignOutAsync(HttpContext http)
    {
        if (http.User.Identity?.AuthenticationType == Scheme)
        {
            await http.SignOutAsync(Scheme);
            signIns.SignOut(access.ActorOf(http.User), Access.CredentialOf(http.User));
        }
    }

    private async Task IssueCookieAsync(HttpContext http, string credential)
    {
        // Ending the browser's earlier sign-in reloads its other tabs, whose forms were made for that person.
        if (http.User.Identity?.AuthenticationType == Scheme)
        {
            signIns.SignOut(access.ActorOf(http.User), Access.CredentialOf(http.User));
        }

        var principal = await access.AdmitAsync(credential, Scheme) ?? throw new IOException("The database is busy. Try again.");
        await http.SignInAsync(Scheme, principal);
    }
}
