using System.Runtime.InteropServices;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Calibrations;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace BioZ.Storage.Sessions;

/// <summary>Reads one session's file, also while it is being recorded. For one thread at a time.</summary>
public sealed class SessionReader : IDisposable
{
    private readonly SqliteConnection _file;

    internal SessionReader(string path)
    {
        _file = SessionFile.Open(path);
        Header = ReadAll<SessionHeader>("SELECT Json FROM Header").Single();
        Tracks = ReadAll<Track>("SELECT Json FROM Tracks ORDER BY Id");
    }

    public SessionHeader Header { get; }
    public IReadOnlyList<Track> Tracks { get; }

    public IReadOnlyList<SessionEvent> Events() => ReadAll<SessionEvent>("SELECT Json FROM Events ORDER BY TimeMs, Id");

    /// <summary>The calibrations that the tracks name, as they stood when used.</summary>
    public IReadOnlyList<CalibrationRecord> Calibrations() => ReadAll<CalibrationRecord>("SELECT Json FROM Calibrations ORDER BY Id");

    /// <summary>One past the track's last row.</summary>
    public long EndRow(Track track) =>
        _file.Scalar("SELECT FirstRow + RowCount FROM Blocks WHERE Track = $0 ORDER BY FirstRow DESC LIMIT 1", track.Id) as long? ?? 0;

    public double DurationS() => Tracks.Select(track => EndRow(track) / track.RateHz).DefaultIfEmpty().Max();

    /// <summary>The blocks that overlap the rows, in order. Each is valid only until the next is read.</summary>
    public IEnumerable<Block> Blocks(Track track, long fromRow = 0, long toRow = long.MaxValue)
    {
        using var command = _file.Command("""
            SELECT FirstRow, RowCount, RangeV, TemperatureC, ClockOffsetNs, Corrections, Quality, Samples FROM Blocks
            WHERE Track = $0 AND FirstRow < $2 AND FirstRow + RowCount > $1
              AND FirstRow >= IFNULL((SELECT MAX(FirstRow) FROM Blocks WHERE Track = $0 AND FirstRow <= $1), 0)
            ORDER BY FirstRow
            """, track.Id, fromRow, toRow);
        using var rows = command.ExecuteReader();
        Block? block = null;
        while (rows.Read())
        {
            yield return block = Fill(block, track, rows);
        }
    }

    public void Dispose() => _file.Dispose();

    private Block Fill(Block? spare, Track track, SqliteDataReader row)
    {
        var rowCount = row.GetInt32(1);
        var corrections = raw.sqlite3_column_blob(row.Handle, 5);
        var quality = raw.sqlite3_column_blob(row.Handle, 6);
        var samples = raw.sqlite3_column_blob(row.Handle, 7);
        if (quality.Length != (long)rowCount * sizeof(FrameQuality) || samples.Length != (long)rowCount * track.Width * sizeof(float))
        {
            throw new InvalidDataException($"Session {Header.Id} is damaged at row {row.GetInt64(0)} of track {track.Id}. Restore it from a backup.");
        }

        var block = spare?.CapacityRows >= rowCount ? spare : new Block(track, rowCount);
        (block.FirstRow, block.RowCount) = (row.GetInt64(0), rowCount);
        block.Conditions = new(row.GetDouble(2), row.GetDouble(3), row.GetInt32(4), MemoryMarshal.Cast<byte, Correction>(corrections).ToArray());
        quality.CopyTo(MemoryMarshal.AsBytes(block.Quality));
        samples.CopyTo(MemoryMarshal.AsBytes(block.Values));
        return block;
    }

    private List<T> ReadAll<T>(string sql)
    {
        using var command = _file.Command(sql);
        using var rows = command.ExecuteReader();
        var all = new List<T>();
        while (rows.Read())
        {
            all.Add(StoredJson.Read<T>(rows.GetString(0)));
        }

        return all;
    }
}
