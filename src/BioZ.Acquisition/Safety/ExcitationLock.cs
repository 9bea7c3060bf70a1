using BioZ.Acquisition.Meters;
using BioZ.Impedance;
using BioZ.Lxi;
using BioZ.Storage;

namespace BioZ.Acquisition.Safety;

/// <summary>Lets one process at a time drive current for a data folder, and lets the others see and stop it.</summary>
public sealed class ExcitationLock : IDisposable
{
    private const string ModulesFile = "excitation.modules";
    private const string StopFile = "excitation.stop";

    private readonly DataFolder _folder;
    private readonly IDisposable _held;
    private readonly DateTime _lastStopUtc;
    private readonly Lock _publishing = new();

    /// <exception cref="SafetyRefusalException">It is taken, or a bench meter may still be on.</exception>
    public ExcitationLock(DataFolder folder)
    {
        _folder = folder;
        _lastStopUtc = File.GetLastWriteTimeUtc(folder.PathOf(StopFile));
        _held = FileLock.TryTake(folder.PathOf("excitation.lock"), TimeSpan.Zero)
            ?? throw new SafetyRefusalException(
                "Refused: another bioz on this data folder is measuring. End that first, or run 'bioz stop'.");

        // Whoever sweeps holds this lock too, so any entry is one that was left behind.
        if (new MeterLedger(folder).Look() is { } left)
        {
            _held.Dispose();
            throw new SafetyRefusalException(
                $"Refused: {left.Title} is not patient-rated and was not seen to switch off. Press STOP to set it to zero, "
                + "or switch it off and say so on the bench meter's page or with 'bioz meter forget'.");
        }
    }

    public bool IsStopRequested => File.GetLastWriteTimeUtc(_folder.PathOf(StopFile)) != _lastStopUtc;

    /// <summary>Reaches the holder even while its outputs are off between two steps, when they cannot trip.</summary>
    internal static void RequestStop(string dataRoot)
    {
        var path = Path.Combine(dataRoot, StopFile);
        File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite).Dispose();
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow);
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
}
