using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace BioZ.Formats.Hdf5;

/// <summary>A chunked dataset of a known length, of which one chunk at most is in memory.</summary>
public sealed class Hdf5Series<T>
    where T : unmanaged
{
    private const int ChunkValues = 16_384;

    private readonly Hdf5Writer _file;
    private readonly OneChunk _cache = new();
    private readonly long _rows;
    private readonly int _chunkRows;
    private readonly int? _columns;
    private T[] _pending = [];
    private int _pendingCount;
    private long _writtenRows;

    internal Hdf5Series(Hdf5Writer file, long rows, int? columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        (_file, _rows, _columns) = (file, rows, columns);

        // The last chunk is stored whole, so even chunks waste least.
        var chunks = Math.Ceiling((double)rows / Math.Max(1, ChunkValues / Width));
        _chunkRows = (int)Math.Ceiling(rows / chunks);
        Dataset = new H5Dataset<T[]>(
            fileDims: Shape(rows, Width),
            chunks: [.. Shape(_chunkRows, Width).Select(length => (uint)length)],
            datasetCreation: new H5DatasetCreation(ChunkCache: _cache));
    }

    internal H5Dataset<T[]> Dataset { get; }

    private int Width => _columns ?? 1;

    public void Append(params ReadOnlySpan<T> values)
    {
        while (!values.IsEmpty)
        {
            var rows = (int)Math.Min(_chunkRows, _rows - _writtenRows);
            if (rows == 0)
            {
                throw new InvalidOperationException($"The series holds only {_rows} rows.");
            }

            _pending = _pending.Length == rows * Width ? _pending : new T[rows * Width];
            var taken = Math.Min(values.Length, _pending.Length - _pendingCount);
            values[..taken].CopyTo(_pending.AsSpan(_pendingCount));
            values = values[taken..];
            _pendingCount += taken;
            if (_pendingCount == _pending.Length)
            {
                WriteChunk(rows);
            }
        }
    }

    private void WriteChunk(int rows)
    {
        var starts = Shape(_writtenRows, 0);
        _file.Native.Write(Dataset, _pending, fileSelection: new HyperslabSelection(starts.Length, starts, Shape(rows, Width)));
        _cache.Release();
        (_writtenRows, _pendingCount) = (_writtenRows + rows, 0);
        _pending = _writtenRows == _rows ? [] : _pending;
    }

    private ulong[] Shape(long rows, int columns) => _columns is null ? [(ulong)rows] : [(ulong)rows, (ulong)columns];

    /// <summary>PureHDF's own cache keeps every chunk until the file is closed.</summary>
    private sealed class OneChunk : IWritingChunkCache
    {
        private (ulong Index, Memory<byte> Bytes, Action<ulong, Memory<byte>> Write)? _held;

        public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkAllocator, Action<ulong, Memory<byte>> chunkWriter)
        {
            if (_held?.Index != chunkIndex)
            {
                Release();
                _held = (chunkIndex, chunkAllocator(), chunkWriter);
            }

            return _held!.Value.Bytes;
        }

        public void Flush(Action<ulong, Memory<byte>> chunkWriter) => Release();

        public void Release()
        {
            var held = _held;
            _held = null;
            held?.Write(held.Value.Index, held.Value.Bytes);
        }
    }
}
