using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace BioZ.Storage.Audit;

/// <summary>The two things kept outside the database: the chain's key and its newest link. Use under the audit lock.</summary>
internal sealed class AuditSeal
{
    public const string KeyFile = "audit.key";
    public const string HeadFile = "audit.head";

    private readonly DataFolder _folder;
    private readonly byte[] _key;

    private AuditSeal(DataFolder folder, byte[] key) => (_folder, _key) = (folder, key);

    /// <summary>Null if there is no key.</summary>
    public static AuditSeal? Open(DataFolder folder) =>
        File.Exists(folder.PathOf(KeyFile)) ? new AuditSeal(folder, File.ReadAllBytes(folder.PathOf(KeyFile))) : null;

    public static AuditSeal Create(DataFolder folder)
    {
        // The head goes first, so that a key without a head can only mean that the head was removed.
        var seal = new AuditSeal(folder, RandomNumberGenerator.GetBytes(32));
        seal.WriteHead(Link.Origin);
        seal.Replace(KeyFile, seal._key);
        return seal;
    }

    /// <summary>Each field is prefixed by its length, so text cannot be moved from one field to the next.</summary>
    public string Hash(params ReadOnlySpan<string> fields)
    {
        var text = new StringBuilder();
        foreach (var field in fields)
        {
            text.Append(CultureInfo.InvariantCulture, $"{Encoding.UTF8.GetByteCount(field)}:{field}");
        }

        return Convert.ToHexStringLower(HMACSHA256.HashData(_key, Encoding.UTF8.GetBytes(text.ToString())));
    }

    /// <summary>Null if it is missing or was not made with the key.</summary>
    public Link? ReadHead() =>
        File.Exists(_folder.PathOf(HeadFile))
        && File.ReadAllText(_folder.PathOf(HeadFile)).Trim().Split(' ') is [var id, var hash, var signature]
        && signature == Hash("head", id, hash)
            ? new Link(long.Parse(id, CultureInfo.InvariantCulture), hash)
            : null;

    // Signed, because anyone who reads the database knows every earlier link.
    public void WriteHead(Link head) =>
        Replace(HeadFile, Encoding.ASCII.GetBytes($"{head.IdText} {head.Hash} {Hash("head", head.IdText, head.Hash)}\n"));

    private void Replace(string name, byte[] content)
    {
        using (var file = DataFolder.CreatePrivateFile(_folder.PathOf(name + ".new")))
        {
            file.Write(content);
            file.Flush(flushToDisk: true);
        }

        File.Move(_folder.PathOf(name + ".new"), _folder.PathOf(name), overwrite: true);
    }

    internal sealed record Link(long Id, string Hash)
    {
        public static Link Origin { get; } = new(0, "origin");

        public string IdText => Id.ToString(CultureInfo.InvariantCulture);
    }
}
