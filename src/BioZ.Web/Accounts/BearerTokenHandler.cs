using System.Text.Encodings.Web;
using BioZ.Storage.Accounts;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;

namespace BioZ.Web.Accounts;

/// <summary>Authenticates <c>Authorization: Bearer TOKEN</c>.</summary>
internal sealed class BearerTokenHandler(
    Access access, IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory loggers, UrlEncoder encoder)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, loggers, encoder)
{
    public const string Name = "Bearer";

    /// <summary>Some SignalR clients cannot set a header on a WebSocket, and send the token in the query.</summary>
    public static string? SecretOf(HttpRequest request) =>
        request.Headers.Authorization.ToString() is var header
            && header.StartsWith($"{Name} ", StringComparison.OrdinalIgnoreCase)
            ? header[Name.Length..].Trim()
            : request.Path.StartsWithSegments("/hubs") ? request.Query["access_token"].FirstOrDefault() : null;

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync() =>
        SecretOf(Request) is { } secret && await access.AdmitAsync(ApiTokens.CredentialOf(secret), Name) is { } principal
            ? AuthenticateResult.Success(new AuthenticationTicket(principal, Name))
            : AuthenticateResult.Fail("The token is unknown or revoked.");

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Name;
        return base.HandleChallengeAsync(properties);
    }
}
