using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using BioZ.Impedance.Calibration;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions.Annotations;
using BioZ.Storage.Sessions.Levels;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace BioZ.Storage.Sessions;

/// <summary>Reads one session's file, also while it is being recorded. For one thread at a time.</summary>
/// <remarks>Every member throws <see cref="InvalidDataException"/> where it meets damage.</remarks>
public sealed class SessionReader : ITrackReader, IDisposable
{
    private readonly SqliteConnection _file;
    private readonly Func<IReadOnlyList<SessionAnnotation>>? _annotations;
    private readonly Dictionary<long, long> _localCalibrationIds = [];

    // Searches and plots ask for the times of neighbouring rows.
    private Block? _lastStamped;

    /// <param name="file">The reader disposes of it.</param>
    /// <param name="annotations">Gives those of a session in a data folder. An archive holds its own.</param>
    internal SessionReader(SqliteConnection file, Func<IReadOnlyList<SessionAnnotation>>? annotations = null)
    {
        (_file, _annotations) = (file, annotations);
        try
        {
            FormatVersion = ChecksumVersion = Explained(file, SessionFile.VersionOf);
            if (FormatVersion > 1)
            {
                ChecksumVersion = Rows("SELECT ChecksumVersion FROM Integrity").Select(row => row.GetInt32(0)).FirstOrDefault();
                _localCalibrationIds = Rows("SELECT Recorded, Local FROM CalibrationIds")
                    .ToDictionary(row => row.GetInt64(0), row => row.GetInt64(1));
            }

            var header = ReadAll<SessionHeader>("SELECT Json FROM Header LIMIT 1").FirstOrDefault()
                ?? throw new InvalidDataException("The session's file has no header. Restore it from a backup.");

            // Format 1 has no axis in its tracks, only this flag in its header.
            Tracks = ReadAll<Track>("SELECT Json FROM Tracks ORDER BY Id").ConvertAll(track => track with
            {
                Axis = header.HasNoTimeAxis ? TrackAxis.Numbered : track.Axis,
                CalibrationId = track.CalibrationId is { } id ? LocalCalibrationId(id) : null,
            });
            Header = this.HasTimes() ? header : header with { HasNoTimeAxis = true };
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public SessionHeader Header { get; }
    public IReadOnlyList<Track> Tracks { get; }
    public IReadOnlyList<SessionModule> Instruments => Header.Modules;

    internal int FormatVersion { get; }

    /// <summary>The format that the session was first stored in. Its checksum is that format's for good.</summary>
    internal int ChecksumVersion { get; }

    /// <summary>
    /// Every revision of its analysis settings, phases, formulas and corrections, as they stand at this moment.
    /// </summary>
    public IReadOnlyList<SessionAnnotation> Annotations() => _annotations?.Invoke()
        ?? (FormatVersion > 1 ? ReadAll<SessionAnnotation>("SELECT Json FROM Annotations ORDER BY Id") : []);

    /// <summary>The latest revision of that kind and key, or null if there is none.</summary>
    public SessionAnnotation? Annotation(AnnotationKind kind, string key) =>
        Annotations().Where(each => each.Kind == kind && each.Key == key).MaxBy(each => each.Revision);

    public IReadOnlyList<SessionEvent> Events() => ReadAll<SessionEvent>("SELECT Json FROM Events ORDER BY TimeMs, Id");

    /// <summary>The events that begin within the times, both included, in order, read as they are asked for.</summary>
    public IEnumerable<SessionEvent> Events(double fromMs, double toMs) =>
        Rows("SELECT Json FROM Events WHERE TimeMs BETWEEN $0 AND $1 ORDER BY TimeMs, Id", fromMs, toMs)
            .Select(row => StoredJson.Read<SessionEvent>(row.GetString(0)));

    /// <summary>
    /// The calibrations that the tracks name, as they stood when used. Another installation's have negative ids.
    /// </summary>
    public IReadOnlyList<CalibrationRecord> Calibrations() =>
        [.. ReadAll<CalibrationRecord>("SELECT Json FROM Calibrations").Select(WithLocalId).OrderBy(record => record.Id)];

    /// <summary>One for each time that it was archived on its way here, oldest first. Empty if it was made here.</summary>
    public IReadOnlyList<SessionOrigin> Origins() => ReadAll<SessionOrigin>("SELECT Json FROM Origins ORDER BY Id");

    /// <summary>In the order saved.</summary>
    public IReadOnlyList<SessionCapture> Captures() => ReadAll<SessionCapture>("SELECT Json FROM Captures ORDER BY Id");

    /// <param name="index">Its place in <see cref="Captures"/>.</param>
    public float[] CaptureVolts(int index) => Rows("SELECT Volts FROM Captures ORDER BY Id LIMIT 1 OFFSET $0", index)
        .Select(row => MemoryMarshal.Cast<byte, float>(raw.sqlite3_column_blob(row.Handle, 0)).ToArray()).FirstOrDefault() ?? [];

    public long FirstRow(Track track) =>
        Rows("SELECT FirstRow FROM Blocks WHERE Track = $0 ORDER BY FirstRow LIMIT 1", track.Id)
        .Select(row => row.GetInt64(0)).FirstOrDefault();

    /// <summary>One past the track's last row.</summary>
    public long EndRow(Track track) =>
        Rows("SELECT FirstRow + RowCount FROM Blocks WHERE Track = $0 ORDER BY FirstRow DESC LIMIT 1", track.Id)
        .Select(row => row.GetInt64(0)).FirstOrDefault();

    public double TimeS(Track track, long row)
    {
        if (track.Axis != TrackAxis.Stamped)
        {
            return track.GridTimeS(row);
        }

        row = Math.Max(0, row);
        if (_lastStamped is not { } block || block.Track.Id != track.Id || row < block.FirstRow || row >= block.EndRow)
        {
            _lastStamped = Blocks(track, row).FirstOrDefault();
        }

        return _lastStamped?.TimeS((int)Math.Max(0, row - _lastStamped.FirstRow))
            ?? (EndRow(track) is > 0 and var end ? TimeS(track, end - 1) + TrackReading.LastStampLengthS : 0);
    }

    public double DurationS() => this.EndS();

    /// <summary>The blocks that overlap the rows, in order. Each is valid only until the next is read.</summary>
    public IEnumerable<Block> Blocks(Track track, long fromRow = 0, long toRow = long.MaxValue)
    {
        Block? block = null;
        foreach (var row in Rows($"""
            SELECT FirstRow, RowCount, RangeV, TemperatureC, ClockOffsetNs, Corrections, Quality, Samples,
                {(FormatVersion > 1 ? "Codec, Stamps" : $"{SessionFormat.RawCodec}, x''")} FROM Blocks
            WHERE Track = $0 AND FirstRow < $2 AND FirstRow + RowCount > $1
              AND FirstRow >= IFNULL((SELECT MAX(FirstRow) FROM Blocks WHERE Track = $0 AND FirstRow <= $1), 0)
            ORDER BY FirstRow
            """, track.Id, fromRow, toRow))
        {
            yield return block = Fill(block, track, row);
        }
    }

    /// <summary>The rms of the module's own estimates of its clock's offset, in each bin in which a block begins.</summary>
    /// <param name="binRows">Bins start at multiples of this.</param>
    internal IEnumerable<(long FirstRow, double RmsNs)> ClockOffsets(Track track, long fromRow, long toRow, long binRows) =>
        Rows("""
        SELECT FirstRow / $3 * $3, AVG(1.0 * ClockOffsetNs * ClockOffsetNs) FROM Blocks
        WHERE Track = $0 AND FirstRow >= $1 AND FirstRow < $2 GROUP BY 1
        """, track.Id, fromRow, toRow, binRows).Select(row => (row.GetInt64(0), Math.Sqrt(row.GetDouble(1))));

    /// <summary>
    /// The least and greatest value in each of at most <paramref name="bins"/> stretches, with the gaps between them.
    /// </summary>
    /// <remarks>
    /// Every stored row of the range counts. Bins are a power of two rows long, so there may be only half as many.
    /// </remarks>
    public IReadOnlyList<EnvelopeBin> Envelope(
        Track track, int tone, TrackQuantity quantity, long fromRow, long toRow, int bins) =>
        Envelopes(track, [(tone, quantity)], fromRow, toRow, bins)[0];

    /// <summary>Several envelopes of one track, for the price of one reading.</summary>
    public IReadOnlyList<IReadOnlyList<EnvelopeBin>> Envelopes(
        Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series, long fromRow, long toRow, int bins) =>
        TrackSummaries.Envelopes(this, track, series, fromRow, toRow, bins);

    /// <summary>Exact, and as quick for a day as for a second.</summary>
    public RangeStatistics Statistics(
        Track track, int tone, TrackQuantity quantity, long fromRow = 0, long toRow = long.MaxValue) =>
        Statistics(track, [(tone, quantity)], fromRow, toRow)[0];

    /// <summary>Statistics of several series of one track, for the price of one reading.</summary>
    public IReadOnlyList<RangeStatistics> Statistics(
        Track track, IReadOnlyList<(int Tone, TrackQuantity Quantity)> series, long fromRow = 0, long toRow = long.MaxValue) =>
        TrackSummaries.Statistics(this, track, series, fromRow, toRow);

    /// <summary>The SHA-256 of all that was recorded, in hexadecimal. It reads the whole session, in flat memory.</summary>
    public string Checksum(CancellationToken cancel = default) => SessionChecksum.Of(this, cancel);

    public void Dispose() => _file.Dispose();

    internal long LocalCalibrationId(long recordedId) => _localCalibrationIds.GetValueOrDefault(recordedId, recordedId);

    /// <summary>The first column of each row, as it is stored.</summary>
    internal IEnumerable<string> Texts(string sql) => Rows(sql).Select(row => row.GetString(0));

    internal InvalidDataException Damaged(Track track, long row) =>
        new($"Session {Header.Id} is damaged at row {row} of track {track.Id}. Restore it from a backup.");

    /// <summary>The same reader at each row in turn.</summary>
    internal IEnumerable<SqliteDataReader> Rows(string sql, params object[] values)
    {
        using var command = _file.Command(sql, values);
        using var rows = Explained(command, static each => each.ExecuteReader());
        while (Explained(rows, static each => each.Read()))
        {
            yield return rows;
        }
    }

    private static TResult Explained<T, TResult>(T source, Func<T, TResult> read)
    {
        try
        {
            return read(source);
        }
        catch (SqliteException failure)
        {
            throw SessionFile.Explain(failure, "The session's file");
        }
    }

    private Block Fill(Block? spare, Track track, SqliteDataReader row)
    {
        if (row.GetInt64(8) is var codec and not SessionFormat.RawCodec)
        {
            throw new InvalidDataException(
                $"Track {track.Id} of session {Header.Id} is stored with codec {codec}, which this BioZ does not know. "
                + "Nothing was changed; upgrade BioZ to read it.");
        }

        var rowCount = row.GetInt32(1);
        var corrections = raw.sqlite3_column_blob(row.Handle, 5);
        var quality = raw.sqlite3_column_blob(row.Handle, 6);
        var samples = raw.sqlite3_column_blob(row.Handle, 7);
        var stamps = raw.sqlite3_column_blob(row.Handle, 9);
        if (quality.Length != (long)rowCount * sizeof(FrameQuality)
            || stamps.Length != (track.Axis == TrackAxis.Stamped ? (long)rowCount * sizeof(double) : 0)
            || samples.Length != (long)rowCount * track.Width * sizeof(float))
        {
            throw Damaged(track, row.GetInt64(0));
        }

        var block = spare?.CapacityRows >= rowCount ? spare : new Block(track, rowCount);
        (block.FirstRow, block.RowCount) = (row.GetInt64(0), rowCount);
        block.Conditions = new(
            row.GetDouble(2), row.GetDouble(3), row.GetInt32(4), MemoryMarshal.Cast<byte, Correction>(corrections).ToArray());
        quality.CopyTo(MemoryMarshal.AsBytes(block.Quality));
        samples.CopyTo(MemoryMarshal.AsBytes(block.Values));
        stamps.CopyTo(MemoryMarshal.AsBytes(block.StampsS));
        return block;
    }

    private CalibrationRecord WithLocalId(CalibrationRecord recorded)
    {
        if (LocalCalibrationId(recorded.Id) == recorded.Id)
        {
            return recorded;
        }

        var json = JsonNode.Parse(StoredJson.Write(recorded))!;
        json["id"] = LocalCalibrationId(recorded.Id);
        return StoredJson.Read<CalibrationRecord>(json.ToJsonString());
    }

    private List<T> ReadAll<T>(string sql) => [.. Texts(sql).Select(StoredJson.Read<T>)];
}
