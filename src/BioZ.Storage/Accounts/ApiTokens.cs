using System.Security.Cryptography;
using System.Text;
using BioZ.Impedance;
using BioZ.Storage.Audit;
using Microsoft.EntityFrameworkCore;

namespace BioZ.Storage.Accounts;

/// <summary>Creates, lists and revokes API tokens.</summary>
public sealed class ApiTokens(DataFolder folder, AuditLog audit, TimeProvider time)
{
    /// <summary>What <see cref="AccessList"/> knows a secret by. A secret is 256 random bits, so a fast hash is enough.</summary>
    public static string CredentialOf(string secret) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    /// <summary>The secret cannot be had again.</summary>
    public (ApiToken Token, string Secret) Create(Actor actor, string? name, Roles roles)
    {
        actor.Require(Roles.Admin, "create a token");
        var secret = $"bioz_{RandomNumberGenerator.GetHexString(64, lowercase: true)}";
        var token = new ApiToken
        {
            Name = UserText.Optional(name, "The token's name", UserText.MaxNameLength).ReplaceLineEndings(" "),
            Roles = roles.Checked(),
            CreatedBy = actor.Name,
            CreatedUtc = time.GetUtcNow().UtcDateTime,
            Hash = CredentialOf(secret),
        };
        audit.Append(database =>
        {
            database.Add(token);
            database.SaveChanges();
            return Happened(actor, token, "token.create", $"Created {token.Actor.Name} as {roles.Text()}.");
        });
        return (token, secret);
    }

    /// <summary>Newest first, revoked ones included.</summary>
    public IReadOnlyList<ApiToken> List(Actor actor)
    {
        actor.Require(Roles.Admin, "list tokens");
        using var database = folder.OpenDatabase();
        return [.. database.Set<ApiToken>().AsNoTracking().OrderByDescending(token => token.Id)];
    }

    public void Revoke(Actor actor, int id)
    {
        actor.Require(Roles.Admin, "revoke a token");
        audit.Append(database =>
        {
            var token = database.Set<ApiToken>().Find(id)
                ?? throw new NotFoundException($"There is no token {id}. List them first.");
            token.RevokedUtc = token.RevokedUtc is null
                ? time.GetUtcNow().UtcDateTime
                : throw new InvalidRequestException($"Token {id} is already revoked.");
            return Happened(actor, token, "token.revoke", $"Revoked {token.Actor.Name}.");
        });
    }

    private static AuditEvent Happened(Actor actor, ApiToken token, string action, string summary) =>
        new(actor, action, summary)
        {
            Subject = $"token {token.Id}",
            Details = new { token.Id, token.Name, Roles = token.Roles.Names() },
        };
}
