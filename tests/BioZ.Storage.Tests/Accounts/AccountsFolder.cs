using BioZ.Storage.Accounts;
using BioZ.Storage.Tests.Audit;

namespace BioZ.Storage.Tests.Accounts;

/// <summary>A new data folder with everything that works on accounts.</summary>
public abstract class AccountsFolder : AuditedFolder
{
    protected AccountsFolder() =>
        (Users, SignIns, Tokens, Access) = (new(Folder, Log, Time), new(Folder, Log, Time), new(Folder, Log, Time), new(Folder));

    protected UserAccounts Users { get; }

    protected SignIns SignIns { get; }

    protected ApiTokens Tokens { get; }

    protected AccessList Access { get; }

    protected string? SignIn(string name, string password) => SignIns.WithPassword(name, password, "127.0.0.1");

    /// <summary>All that the folder's files hold, the write-ahead log included.</summary>
    protected string StoredText() => string.Concat(Directory.GetFiles(Folder.Root).Select(path =>
    {
        using var file = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        return file.ReadToEnd();
    }));
}
