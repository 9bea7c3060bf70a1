using System.Runtime.InteropServices;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace BioZ.Storage.Sessions.Levels;

/// <summary>Sums a session's tracks up in ever coarser bins, within the transaction that stores their blocks.</summary>
/// <remarks>
/// A bin is written once, when a later row arrives. Readers take the rest from finer levels, so a crash leaves nothing to mend.
/// </remarks>
internal sealed class LevelWriter : IDisposable
{
    private readonly SqliteConnection _file;
    private readonly sqlite3_stmt _insert;
    private readonly Dictionary<int, Summary[]> _open = [];

    public LevelWriter(SqliteConnection file) =>
        (_file, _insert) = (file, file.Prepare("INSERT INTO Levels VALUES (?, ?, ?, ?, ?, ?, ?)"));

    public void Add(Block block)
    {
        if (!_open.TryGetValue(block.Track.Id, out var bins))
        {
            var series = Summary.AllSeries(block.Track);
            _open[block.Track.Id] = bins = [.. Enumerable.Range(0, Summary.LevelCount).Select(_ => new Summary(series))];
        }

        for (var row = block.FirstRow; row < block.EndRow; row = bins[0].EndRow)
        {
            CloseBinsBefore(row, block.Track, bins);
            bins[0].Add(block, row, Math.Min(block.EndRow, ((row / Summary.BinRows(0)) + 1) * Summary.BinRows(0)));
        }
    }

    public void Dispose() => _insert.Dispose();

    private void CloseBinsBefore(long row, Track track, Summary[] bins)
    {
        for (var level = 0; level < bins.Length; level++)
        {
            var bin = bins[level];
            if (bin.RowCount == 0 || bin.FirstRow / Summary.BinRows(level) == row / Summary.BinRows(level))
            {
                return;
            }

            raw.sqlite3_bind_int(_insert, 1, track.Id);
            raw.sqlite3_bind_int(_insert, 2, level);
            raw.sqlite3_bind_int64(_insert, 3, bin.FirstRow);
            raw.sqlite3_bind_int64(_insert, 4, bin.EndRow);
            raw.sqlite3_bind_int64(_insert, 5, bin.RowCount);
            raw.sqlite3_bind_int(_insert, 6, (int)bin.Quality);
            raw.sqlite3_bind_blob(_insert, 7, MemoryMarshal.AsBytes(bin.Moments.AsSpan()));
            _file.Run(_insert);
            bins.ElementAtOrDefault(level + 1)?.Add(bin.FirstRow, bin.EndRow, bin.RowCount, bin.Quality, bin.Moments);
            bin.Clear();
        }
    }
}
