using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace BioZ.Storage.Sessions;

/// <summary>The SHA-256 of a session's values, as <c>docs/data-format.md</c> defines it.</summary>
internal static class SessionChecksum
{
    public static string Of(SessionReader session, CancellationToken cancel)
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

    private static void Append<T>(this IncrementalHash hash, ReadOnlySpan<T> values)
        where T : struct => hash.AppendData(MemoryMarshal.AsBytes(values));
}
