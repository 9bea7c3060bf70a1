using System.Security.Cryptography;
using System.Text;

namespace BioZ.Web.Accounts;

/// <summary>The secret in a link. It is never stored, so it ends with the process.</summary>
internal sealed class LinkKey
{
    public string Text { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    public bool Matches(string? given) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(Text), Encoding.UTF8.GetBytes(given ?? ""));
}
