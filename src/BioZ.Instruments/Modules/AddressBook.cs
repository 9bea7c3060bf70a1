using BioZ.Acquisition.Modules;
using BioZ.Lxi;
using BioZ.Storage;

namespace BioZ.Instruments.Modules;

/// <summary>Remembers across restarts which module last answered at each address.</summary>
/// <remarks>
/// After a restart, an address that stays silent would count as a module of unknown output for good. With this file, it is
/// cleared when the same serial number answers at another address. Without it, an operator has to forget the address.
/// </remarks>
internal sealed class AddressBook(DataFolder folder)
{
    private const string FileName = "modules.last-seen";
    private const int MaxEntries = 2 * ModuleDirectory.MaxModules;

    private readonly Lock _gate = new();
    private bool _isClosed;

    /// <summary>The <see cref="ModuleFacts.Key"/> of the module that last answered there, or null.</summary>
    public string? KeyAt(DeviceAddress address)
    {
        var prefix = PrefixOf(address);
        return Read().Find(line => line.StartsWith(prefix, StringComparison.Ordinal))?[prefix.Length..];
    }

    public void Enter(DeviceAddress address, string key)
    {
        lock (_gate)
        {
            if (_isClosed || KeyAt(address) == key)
            {
                return;
            }

            try
            {
                // A module's polling waits for this, and must not wait long enough for the module to count as silent.
                using var turn = FileLock.TryTake(folder.PathOf("modules.lock"), TimeSpan.FromMilliseconds(200))
                    ?? throw new IOException("Another bioz is writing it.");
                var prefix = PrefixOf(address);
                var others = Read().Where(line => !line.StartsWith(prefix, StringComparison.Ordinal));
                File.WriteAllLines(folder.PathOf(FileName + ".new"), others.Append(prefix + key).TakeLast(MaxEntries));
                File.Move(folder.PathOf(FileName + ".new"), folder.PathOf(FileName), overwrite: true);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // The address then shows as unknown after a restart, which errs on the safe side.
            }
        }
    }

    /// <summary>Nothing is written after this returns.</summary>
    public void Close()
    {
        lock (_gate)
        {
            _isClosed = true;
        }
    }

    private static string PrefixOf(DeviceAddress address) => $"{address}\t";

    private List<string> Read()
    {
        try
        {
            var path = folder.PathOf(FileName);
            return File.Exists(path) ? [.. File.ReadLines(path).Take(MaxEntries)] : [];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
