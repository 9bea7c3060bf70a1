using BioZ.Impedance;
using BioZ.Lxi;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Sessions;

namespace BioZ.Acquisition.Safety;

/// <summary>Lets one process at a time drive current for a data folder, and lets the others see and stop it.</summary>
public sealed class ExcitationLock : IDisposable
{
    private const string ModulesFile = "excitation.modules";
    private const string StopFile = "excitation.stop";
    private const string StoppedByFile = "excitation.stopped-by";

    private readonly DataFolder _folder;
    private readonly IDisposable _held;
    private readonly DateTime _lastStopUtc;
    private readonly DateTime _lastStoppedByUtc;
    private readonly Lock _publishing = new();

    /// <exception cref="SafetyRefusalException">It is taken, or a bench meter may still be on.</exception>
    public ExcitationLock(DataFolder folder)
    {
        _folder = folder;
        _lastStopUtc = File.GetLastWriteTimeUtc(folder.PathOf(StopFile));
        _lastStoppedByUtc = File.GetLastWriteTimeUtc(folder.PathOf(StoppedByFile));
        _held = FileLock.TryTake(folder.PathOf("excitation.lock"), TimeSpan.Zero)
            ?? throw new SafetyRefusalException(
                "Refused: another bioz on this data folder is measuring. End that first, or run 'bioz stop'.");

        // Whoever sweeps holds this lock too, so any entry is one that was left behind.
        if (new OutputLedger(folder).Look() is { } left)
        {
            _held.Dispose();
            throw new SafetyRefusalException(
                $"Refused: {left.Title} is not patient-rated and was not seen to switch off. Press STOP to set it to zero, "
                + "or switch it off and say so on the bench meter's page or with 'bioz meter forget'.");
        }
    }

    public bool IsStopRequested => File.GetLastWriteTimeUtc(_folder.PathOf(StopFile)) != _lastStopUtc;

    /// <summary>Reaches the holder even while its outputs are off between two steps, when they cannot trip.</summary>
    internal static void RequestStop(string dataRoot, Actor actor)
    {
        try
        {
            // A file of its own, because the request itself must get through on a disk that has no room for a name.
            File.WriteAllText(Path.Combine(dataRoot, StoppedByFile), actor.Name);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The holder then says that another bioz gave STOP, and that one's audit entry names the person.
        }

        var path = Path.Combine(dataRoot, StopFile);
        File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite).Dispose();
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow);
    }

    /// <summary>The end that another process has asked for, with the person who gave STOP there; null if none has.</summary>
    internal Ending? RequestedStop()
    {
        if (!IsStopRequested)
        {
            return null;
        }

        return ReadStoppedBy() is { Length: > 0 } name
            ? new Ending(EndCause.Stop, name, $"STOP was given by {name}, from another bioz on this data folder.")
            : Ending.BySystem(EndCause.Stop, "STOP was given by another bioz on this data folder.");
    }

    /// <summary>The modules that the holder drives, or that the last holder drove if it died.</summary>
    internal static IReadOnlyList<DeviceAddress> PublishedModules(string dataRoot)
    {
        var path = Path.Combine(dataRoot, ModulesFile);
        try
        {
            return File.Exists(path) ? [.. File.ReadLines(path).Select(DeviceAddress.Parse)] : [];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or FormatException)
        {
            return [];
        }
    }

    public void Publish(IEnumerable<DeviceAddress> modules)
    {
        lock (_publishing)
        {
            // Replaced whole, so that no reader takes half an address for another one.
            File.WriteAllLines(_folder.PathOf(ModulesFile + ".new"), modules.Select(address => address.ToString()));
            File.Move(_folder.PathOf(ModulesFile + ".new"), _folder.PathOf(ModulesFile), overwrite: true);
        }
    }

    public void Dispose()
    {
        using (_held)
        {
            try
            {
                File.Delete(_folder.PathOf(ModulesFile));
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // A list left behind only makes a server watch modules that are off.
            }
        }
    }

    private string? ReadStoppedBy()
    {
        var path = _folder.PathOf(StoppedByFile);
        try
        {
            return File.GetLastWriteTimeUtc(path) == _lastStoppedByUtc ? null : File.ReadAllText(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
