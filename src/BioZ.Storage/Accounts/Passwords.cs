using System.Security.Cryptography;
using BioZ.Impedance;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;

namespace BioZ.Storage.Accounts;

/// <summary>The password rule, and ASP.NET Core Identity's hash. Hashing is slow, so never do it inside a transaction.</summary>
public static class Passwords
{
    public const int MinLength = 12;
    public const int MaxLength = 256;

    private static readonly PasswordHasher<User> Hasher =
        new(Options.Create(new PasswordHasherOptions { IterationCount = 220_000 }));
    private static readonly Lazy<string> Decoy = new(() => Hash(Generate()));

    /// <summary>About 98 bits, without letters that look alike.</summary>
    internal static string Generate() =>
        string.Join(
            '-', Enumerable.Range(0, 4).Select(_ => RandomNumberGenerator.GetString("abcdefghjkmnpqrstuvwxyz2345679", 5)));

    internal static string Hash(string password) => password.Length is >= MinLength and <= MaxLength
        ? Hasher.HashPassword(new User(), password)
        : throw new InvalidRequestException(
            $"A password needs {MinLength} to {MaxLength} characters. A few words make a good one.");

    /// <summary>Takes as long without a hash as with one, so that timing does not tell which names exist.</summary>
    internal static bool Match(string? hash, string password) =>
        password.Length <= MaxLength
        && Hasher.VerifyHashedPassword(new User(), hash ?? Decoy.Value, password) != PasswordVerificationResult.Failed
        && hash is not null;
}
