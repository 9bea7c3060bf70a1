namespace BioZ.Storage.Backup;

/// <summary>
/// A place for a large file on the data folder's disk. It goes when disposed, or after a crash with the next listing.
/// </summary>
internal sealed class ScratchFile : IDisposable
{
    private readonly string _folder;
    private readonly IDisposable _inUse;

    public ScratchFile(DataFolder data)
    {
        RemoveAbandoned(data);
        var root = Directory.CreateDirectory(RootOf(data)).FullName;
        _folder = System.IO.Path.Combine(root, Guid.NewGuid().ToString("N"));
        _inUse = FileLock.TryTake(_folder + ".lock", TimeSpan.Zero)!;
        Directory.CreateDirectory(_folder);
    }

    public string Path => System.IO.Path.Combine(_folder, "session.bioz");

    public static string RootOf(DataFolder data) => data.PathOf("scratch");

    public static void RemoveAbandoned(DataFolder data)
    {
        foreach (var leftOver in Directory.Exists(RootOf(data)) ? Directory.GetDirectories(RootOf(data)) : [])
        {
            if (FileLock.TryTake(leftOver + ".lock", TimeSpan.Zero) is { } abandoned)
            {
                Remove(leftOver, abandoned);
            }
        }
    }

    public void Dispose() => Remove(_folder, _inUse);

    private static void Remove(string folder, IDisposable inUse)
    {
        using (inUse)
        {
            if (Directory.Exists(folder))
            {
                Directory.Delete(folder, recursive: true);
            }
        }

        File.Delete(folder + ".lock");
    }
}
