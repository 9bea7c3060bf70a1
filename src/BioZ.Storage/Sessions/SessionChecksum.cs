using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using BioZ.Impedance.Calibration;

namespace BioZ.Storage.Sessions;

/// <summary>The SHA-256 digests of a session, as <c>docs/data-format.md</c> defines them.</summary>
/// <remarks>
/// JSON is hashed as it is stored, so a digest does not depend on how a later BioZ would write the same record.
/// </remarks>
internal static class SessionChecksum
{
    /// <summary>The checksum that reports print.</summary>
    public static string Of(SessionReader session, CancellationToken cancel) =>
        session.ChecksumVersion == 1 ? OfValues(session, cancel) : OfContent(session, cancel);

    /// <summary>The printed checksum, and <see cref="OfContent"/>. From format 2 on they are the same.</summary>
    public static (string Checksum, string Content) Both(SessionReader session, CancellationToken cancel)
    {
        var content = OfContent(session, cancel);
        return (session.ChecksumVersion == 1 ? OfValues(session, cancel) : content, content);
    }

    /// <summary>Covers a whole archive: its content, and the records that archiving added.</summary>
    public static string SealOf(SessionReader archive, string content)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendTexts([content]);
        hash.AppendTexts(archive.Texts("SELECT CAST(ChecksumVersion AS TEXT) FROM Integrity"));
        hash.AppendTexts(archive.Texts("SELECT Recorded || ' ' || Local FROM CalibrationIds ORDER BY Recorded"));
        hash.AppendTexts(archive.Texts("SELECT Json FROM Annotations ORDER BY Id"));
        hash.AppendTexts(archive.Texts("SELECT Json FROM Origins ORDER BY Id"));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>Format 2's checksum: all that was recorded, and nothing that is added later.</summary>
    private static string OfContent(SessionReader session, CancellationToken cancel)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var table in (string[])["Header", "Tracks", "Calibrations", "Events", "Captures"])
        {
            hash.AppendTexts(session.Texts($"SELECT Json FROM {table} ORDER BY rowid"));
        }

        foreach (var index in Enumerable.Range(0, session.Captures().Count))
        {
            hash.AppendCounted<float>(session.CaptureVolts(index));
        }

        foreach (var block in session.Tracks.SelectMany(track => session.Blocks(track)))
        {
            cancel.ThrowIfCancellationRequested();
            var (rangeV, temperatureC, clockOffsetNs, corrections) = block.Conditions;
            hash.Append<long>([block.Track.Id, block.FirstRow, clockOffsetNs]);
            hash.Append<double>([rangeV, temperatureC]);
            hash.AppendCounted<Correction>(corrections);
            hash.AppendCounted<FrameQuality>(block.Quality);
            hash.AppendCounted<float>(block.Values);
            hash.AppendCounted<double>(block.StampsS);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>Format 1's checksum, which issued reports print. It never changes.</summary>
    private static string OfValues(SessionReader session, CancellationToken cancel)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var track in session.Tracks)
        {
            hash.Append<long>([track.Id, track.Tones.Count]);
            hash.Append<double>([track.RateHz, .. track.Tones.Select(tone => tone.FrequencyHz)]);
            foreach (var block in session.Blocks(track))
            {
                cancel.ThrowIfCancellationRequested();
                hash.Append<long>([block.FirstRow, block.RowCount]);
                hash.Append<FrameQuality>(block.Quality);
                hash.Append<float>(block.Values);
            }
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static void AppendTexts(this IncrementalHash hash, IEnumerable<string> texts)
    {
        foreach (var text in texts)
        {
            hash.AppendCounted<byte>(Encoding.UTF8.GetBytes(text));
        }

        // No text has this length, so a record cannot pass from one table into the next.
        hash.Append<long>([-1]);
    }

    private static void AppendCounted<T>(this IncrementalHash hash, ReadOnlySpan<T> values)
        where T : struct
    {
        hash.Append<long>([MemoryMarshal.AsBytes(values).Length]);
        hash.Append(values);
    }

    private static void Append<T>(this IncrementalHash hash, ReadOnlySpan<T> values)
        where T : struct => hash.AppendData(MemoryMarshal.AsBytes(values));
}
