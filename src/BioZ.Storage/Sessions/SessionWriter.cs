using System.Runtime.InteropServices;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions.Levels;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace BioZ.Storage.Sessions;

/// <summary>Appends to one session's file. For one thread at a time.</summary>
public sealed class SessionWriter : IDisposable
{
    private const string InsertEvent = "INSERT INTO Events (TimeMs, Json) VALUES ($0, $1)";

    private readonly SqliteConnection _file;
    private readonly IDisposable? _recordingLock;
    private readonly sqlite3_stmt _insertBlock;
    private readonly HashSet<int> _tracks = [];
    private readonly LevelWriter _levels;
    private bool? _hasTimes;
    private bool _hasFailed;

    internal SessionWriter(
        string path, SessionHeader header, IDisposable? recordingLock, int checksumVersion = SessionFormat.Newest)
    {
        (Header, _recordingLock) = (header, recordingLock);
        _file = SessionFile.Create(path, header, checksumVersion);
        _insertBlock = _file.Prepare($"INSERT INTO Blocks VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, {SessionFormat.RawCodec}, ?)");
        _levels = new LevelWriter(_file);
    }

    public SessionHeader Header { get; private set; }

    /// <summary>Stores all of it or none, and returns once it would survive a power cut.</summary>
    /// <param name="blocks">Each after the rows that its track already has.</param>
    /// <exception cref="IOException">The disk is full or failing. Everything committed before is safe.</exception>
    public void Commit(
        IReadOnlyList<Block> blocks, IReadOnlyList<SessionEvent> events, IReadOnlyList<CalibrationRecord> calibrations) =>
        Transact(() =>
        {
            foreach (var calibration in calibrations)
            {
                _file.Execute(
                    "INSERT OR IGNORE INTO Calibrations VALUES ($0, $1)", calibration.Id, StoredJson.Write(calibration));
            }

            foreach (var block in blocks)
            {
                Insert(block);
            }

            foreach (var happened in events)
            {
                Insert(_file, happened);
            }
        });

    /// <summary>Stores raw samples, as durably as <see cref="Commit"/>.</summary>
    public void Save(SessionCapture capture, float[] volts) => SaveCapture(StoredJson.Write(capture), volts);

    /// <summary>Closes the file. A session that was not completed first then counts as interrupted.</summary>
    public void Dispose()
    {
        _insertBlock.Dispose();
        _levels.Dispose();
        _file.Dispose();
        _recordingLock?.Dispose();
    }

    internal static void Insert(SqliteConnection file, SessionEvent happened) =>
        file.Execute(InsertEvent, happened.TimeMs, StoredJson.Write(happened));

    internal void Replace(SessionHeader header)
    {
        Transact(() => _file.Execute("UPDATE Header SET Json = $0", StoredJson.Write(header)));
        Header = header;
    }

    internal void SaveCapture(string json, float[] volts) => Transact(() => _file.Execute(
        "INSERT INTO Captures (Json, Volts) VALUES ($0, $1)", json, MemoryMarshal.AsBytes(volts.AsSpan()).ToArray()));

    /// <summary>Takes over another file's JSON records letter for letter, since the checksum covers their text.</summary>
    /// <param name="localCalibrationIds">This installation's id for each id that <paramref name="source"/> gives.</param>
    internal void CopyRecords(SessionReader source, IReadOnlyDictionary<long, long> localCalibrationIds) => Transact(() =>
    {
        _file.Execute("UPDATE Header SET Json = $0", source.Texts("SELECT Json FROM Header").First());
        foreach (var json in source.Texts("SELECT Json FROM Tracks"))
        {
            _file.Execute("INSERT INTO Tracks VALUES ($0, $1)", StoredJson.Read<Track>(json).Id, json);
        }

        foreach (var json in source.Texts("SELECT Json FROM Calibrations"))
        {
            var id = StoredJson.Read<CalibrationRecord>(json).Id;
            _file.Execute(
                "INSERT INTO Calibrations VALUES ($0, $1); INSERT INTO CalibrationIds VALUES ($0, $2)", id, json,
                localCalibrationIds[source.LocalCalibrationId(id)]);
        }

        foreach (var json in source.Texts("SELECT Json FROM Events ORDER BY Id"))
        {
            _file.Execute(InsertEvent, StoredJson.Read<SessionEvent>(json).TimeMs, json);
        }

        foreach (var json in source.Texts("SELECT Json FROM Origins ORDER BY Id"))
        {
            _file.Execute(SessionOrigin.Insert, json);
        }
    });

    private void Transact(Action change)
    {
        try
        {
            using var transaction = _file.BeginTransaction();
            change();
            transaction.Commit();
        }
        catch (SqliteException failure)
        {
            _tracks.Clear();
            _hasFailed = true;
            throw new IOException($"Session {Header.Id} cannot be written: {failure.Message} Check the disk.", failure);
        }
    }

    private void Insert(Block block)
    {
        if (_tracks.Add(block.Track.Id))
        {
            // Numbered rows stand at made-up times, which must never share an axis with real ones.
            if ((_hasTimes ??= block.Track.HasTimes) != block.Track.HasTimes)
            {
                throw new ArgumentException("Numbered rows and rows with times cannot be in one session.", nameof(block));
            }

            _file.Execute("INSERT OR IGNORE INTO Tracks VALUES ($0, $1)", block.Track.Id, StoredJson.Write(block.Track));
        }

        raw.sqlite3_bind_int(_insertBlock, 1, block.Track.Id);
        raw.sqlite3_bind_int64(_insertBlock, 2, block.FirstRow);
        raw.sqlite3_bind_int(_insertBlock, 3, block.RowCount);
        raw.sqlite3_bind_double(_insertBlock, 4, block.Conditions.RangeV);
        raw.sqlite3_bind_double(_insertBlock, 5, block.Conditions.TemperatureC);
        raw.sqlite3_bind_int(_insertBlock, 6, block.Conditions.ClockOffsetNs);
        raw.sqlite3_bind_blob(_insertBlock, 7, MemoryMarshal.AsBytes<Correction>(block.Conditions.Corrections));
        raw.sqlite3_bind_blob(_insertBlock, 8, MemoryMarshal.AsBytes(block.Quality));
        raw.sqlite3_bind_blob(_insertBlock, 9, MemoryMarshal.AsBytes(block.Values));
        raw.sqlite3_bind_blob(_insertBlock, 10, MemoryMarshal.AsBytes(block.StampsS));
        _file.Run(_insertBlock);

        // After a rollback the open bins hold rows that the file does not. Readers then use the blocks.
        if (!_hasFailed)
        {
            _levels.Add(block);
        }
    }
}
