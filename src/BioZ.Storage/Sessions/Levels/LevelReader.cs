using System.Runtime.InteropServices;
using SQLitePCL;

namespace BioZ.Storage.Sessions.Levels;

/// <summary>Sums up a range of one track exactly, from the coarsest bins that fit into it.</summary>
/// <remarks>Only a stored session has such bins. Any other reader's rows are summed up one by one.</remarks>
/// <param name="binRows">
/// A power of two, so that no stored bin straddles two results; or <see cref="long.MaxValue"/> for one result.
/// </param>
internal sealed class LevelReader(ITrackReader reader, Track track, int[] series, long binRows)
{
    private readonly List<Summary> _bins = [];

    /// <summary>The bins that have rows, in order.</summary>
    public List<Summary> Read(long fromRow, long toRow)
    {
        Cover(Enumerable.Range(0, Summary.LevelCount).Count(level => Summary.BinRows(level) <= binRows) - 1, fromRow, toRow);
        return _bins;
    }

    private void Cover(int level, long fromRow, long toRow)
    {
        if (fromRow >= toRow)
        {
            return;
        }

        if (level < 0 || reader is not SessionReader session)
        {
            AddBlocks(fromRow, toRow);
            return;
        }

        var size = Summary.BinRows(level);
        var binsWritten = session
            .Rows("SELECT FirstRow FROM Levels WHERE Track = $0 AND Level = $1 ORDER BY FirstRow DESC LIMIT 1", track.Id, level)
            .Select(row => (row.GetInt64(0) / size) + 1).FirstOrDefault();
        var (from, to) = ((fromRow + size - 1) / size * size, Math.Min(toRow / size, binsWritten) * size);
        if (from >= to)
        {
            Cover(level - 1, fromRow, toRow);
            return;
        }

        Cover(level - 1, fromRow, from);
        AddBins(session, level, from, to);
        Cover(level - 1, to, toRow);
    }

    private void AddBins(SessionReader session, int level, long fromRow, long toRow)
    {
        foreach (var row in session.Rows("""
            SELECT FirstRow, EndRow, RowCount, Quality, Moments FROM Levels
            WHERE Track = $0 AND Level = $1 AND FirstRow >= $2 AND FirstRow < $3 ORDER BY FirstRow
            """, track.Id, level, fromRow, toRow))
        {
            var firstRow = row.GetInt64(0);
            var moments = MemoryMarshal.Cast<byte, Moments>(raw.sqlite3_column_blob(row.Handle, 4));
            if (moments.Length != Summary.SeriesCount(track))
            {
                throw session.Damaged(track, firstRow);
            }

            BinOf(firstRow).Add(firstRow, row.GetInt64(1), row.GetInt64(2), (FrameQuality)row.GetInt32(3), moments);
        }
    }

    private void AddBlocks(long fromRow, long toRow)
    {
        foreach (var block in reader.Blocks(track, fromRow, toRow))
        {
            var end = Math.Min(toRow, block.EndRow);
            for (var row = Math.Max(fromRow, block.FirstRow); row < end; row = _bins[^1].EndRow)
            {
                BinOf(row).Add(block, row, row + Math.Min(end - row, binRows - (row % binRows)));
            }
        }
    }

    private Summary BinOf(long row)
    {
        if (_bins.Count == 0 || _bins[^1].FirstRow / binRows != row / binRows)
        {
            _bins.Add(new Summary(series));
        }

        return _bins[^1];
    }
}
