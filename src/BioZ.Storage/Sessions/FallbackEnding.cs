using System.Text;

namespace BioZ.Storage.Sessions;

/// <summary>A small file beside a recording, which says how the session ended if its writer never gets to complete it.</summary>
internal static class FallbackEnding
{
    // Always written at this length and in place, so that it can be replaced on a disk that has no room left.
    private const int FileBytes = 4000;

    public static Ending Crash { get; } = Ending.BySystem(
        EndCause.Crash, "BioZ ended unexpectedly while it was recording: it was killed, it crashed, or the power failed.");

    public static Ending Backup { get; } = Ending.BySystem(
        EndCause.Backup, "This is a backup that was made while the session was being recorded. The original may be longer.");

    public static void Write(string sessionPath, Ending ending)
    {
        using var file = new FileStream(PathOf(sessionPath), FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        file.Write(Encoding.UTF8.GetBytes(StoredJson.Write(ending).PadRight(FileBytes)));
        file.Flush(flushToDisk: true);
    }

    /// <summary>Null if there is none or it is damaged. The cause is then not known.</summary>
    public static Ending? Read(string sessionPath)
    {
        try
        {
            return StoredJson.Read<Ending>(File.ReadAllText(PathOf(sessionPath))) is { IsWhole: true } ending ? ending : null;
        }
        catch (Exception failure) when (failure is FileNotFoundException or InvalidDataException)
        {
            return null;
        }
    }

    public static string PathOf(string sessionPath) => Path.ChangeExtension(sessionPath, "ending");
}
