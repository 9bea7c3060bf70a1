using BioZ.Storage.Sessions.Levels;

namespace BioZ.Storage.Sessions;

/// <summary>How much more a folder's disk can take.</summary>
public sealed class DiskSpace(string folder)
{
    /// <summary>Never used for samples, so that a session can always be closed, and a stop and an alarm logged.</summary>
    internal const long ReserveBytes = 64 << 20;

    /// <summary>Twice a second, so that a power cut loses less than one.</summary>
    public const int CommitIntervalMs = 500;

    /// <summary>
    /// What is free beyond the reserve. A disk that will not say counts as roomy: a failed write still stops a recording.
    /// </summary>
    public long UsableBytes
    {
        get
        {
            try
            {
                return Math.Max(0, new DriveInfo(folder).AvailableFreeSpace - ReserveBytes);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
            {
                return long.MaxValue;
            }
        }
    }

    /// <summary>What a track takes on disk while it is recorded.</summary>
    /// <param name="tones">Zero for a baseband signal.</param>
    public static double BytesPerSecond(double rateHz, int tones) =>
        BytesPerSecond(rateHz, tones, sizeof(float) * Math.Max(1, 2 * tones), series: Math.Max(1, 4 * tones));

    /// <summary>The same for any track, with its columns and stamps.</summary>
    internal static double BytesPerSecondOf(Track track) => BytesPerSecond(
        track.RateHz, track.Tones.Count, (sizeof(float) * track.Width) + (track.Axis == TrackAxis.Stamped ? sizeof(double) : 0),
        Summary.SeriesCount(track));

    private static double BytesPerSecond(double rateHz, int tones, int valueBytes, int series)
    {
        const double CommitsPerSecond = 1000.0 / CommitIntervalMs;
        const int CorrectionBytes = 48, MomentsBytes = 40, KeyBytes = 50;
        var rowBytes = valueBytes + sizeof(FrameQuality);
        var blockBytes = (rateHz / CommitsPerSecond * rowBytes) + (CorrectionBytes * tones) + KeyBytes;

        // SQLite does not split a row that fits into one page.
        var paged = blockBytes < SessionFile.PageBytes
            ? SessionFile.PageBytes / Math.Floor(SessionFile.PageBytes / blockBytes)
            : blockBytes;
        var levels = rateHz / Summary.BinRows(0) * 8 / 7 * ((MomentsBytes * series) + KeyBytes);
        return (CommitsPerSecond * (paged + KeyBytes)) + (1.2 * levels);
    }

    public double HoursLeft(double bytesPerSecond) => UsableBytes / Math.Max(1, bytesPerSecond) / 3600;

    /// <param name="what">Completes "There is no room for ...".</param>
    /// <exception cref="IOException">That many bytes would eat into the reserve.</exception>
    public void Require(long bytes, string what)
    {
        if (UsableBytes <= bytes)
        {
            var neededMb = Math.Ceiling((bytes + ReserveBytes) / 1e6);
            throw new IOException(
                $"There is no room for {what}: it needs {neededMb} MB free in {folder}. Free some space.");
        }
    }
}
