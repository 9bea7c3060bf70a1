using System.Security.Cryptography;
using System.Text;

namespace BioZ.Storage;

/// <summary>An edit started from a state that has changed since. Nothing was changed.</summary>
public sealed class StaleEditException(string message) : Exception(message);

/// <summary>
/// Keeps an old copy of shared state from overwriting a newer one. Whoever reads the state gets its revision, and hands that
/// back with an edit. A revision is a digest of the state, so it needs no storage and is the same in every process.
/// </summary>
internal static class Revisions
{
    /// <summary>The revision of something that does not exist yet.</summary>
    public const string None = "none";

    /// <param name="state">Everything that an edit could overwrite.</param>
    public static string Of(object state) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(StoredJson.Write(state))), 0, 8);

    /// <summary>Call it in the transaction, or under the lock, that makes the edit.</summary>
    /// <param name="startedFrom">The revision that the editor saw. Null makes the edit whatever the state is.</param>
    /// <param name="what">Begins the refusal, such as "The calibration policy".</param>
    /// <param name="now">A sentence that gives the present state.</param>
    /// <exception cref="StaleEditException">The revisions differ.</exception>
    public static void Require(string? startedFrom, string current, string what, string now)
    {
        if (startedFrom is not null && startedFrom != current)
        {
            throw new StaleEditException(
                $"{what} has changed since you loaded it, so your change was not made. {now} Check that, then try again.");
        }
    }
}
