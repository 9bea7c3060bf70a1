namespace BioZ.Storage.Sessions;

/// <summary>The schema of each version of a session's file. Once released, a version's text never changes.</summary>
internal static class SessionFormat
{
    public const int Newest = 2;

    /// <summary>The one codec so far: a block's blobs are its little-endian values as they are.</summary>
    public const int RawCodec = 0;

    public const string Version1 = """
        CREATE TABLE Header (Json TEXT NOT NULL);
        CREATE TABLE Tracks (Id INTEGER PRIMARY KEY, Json TEXT NOT NULL);
        CREATE TABLE Calibrations (Id INTEGER PRIMARY KEY, Json TEXT NOT NULL);
        CREATE TABLE Origins (Id INTEGER PRIMARY KEY, Json TEXT NOT NULL);
        CREATE TABLE Captures (Id INTEGER PRIMARY KEY, Json TEXT NOT NULL, Volts BLOB NOT NULL);
        CREATE TABLE Events (Id INTEGER PRIMARY KEY, TimeMs REAL NOT NULL, Json TEXT NOT NULL);
        CREATE INDEX EventsByTime ON Events (TimeMs);
        CREATE TABLE Blocks (
            Track INTEGER NOT NULL, FirstRow INTEGER NOT NULL, RowCount INTEGER NOT NULL,
            RangeV REAL NOT NULL, TemperatureC REAL NOT NULL, ClockOffsetNs INTEGER NOT NULL,
            Corrections BLOB NOT NULL, Quality BLOB NOT NULL, Samples BLOB NOT NULL);
        CREATE UNIQUE INDEX BlocksByRow ON Blocks (Track, FirstRow);
        CREATE TABLE Levels (
            Track INTEGER NOT NULL, Level INTEGER NOT NULL, FirstRow INTEGER NOT NULL, EndRow INTEGER NOT NULL,
            RowCount INTEGER NOT NULL, Quality INTEGER NOT NULL, Moments BLOB NOT NULL,
            PRIMARY KEY (Track, Level, FirstRow)) WITHOUT ROWID;
        """;

    /// <summary>It only adds, so a copy of a format 1 file becomes format 2 without a block being rewritten.</summary>
    public const string From1To2 = """
        ALTER TABLE Blocks ADD COLUMN Codec INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE Blocks ADD COLUMN Stamps BLOB NOT NULL DEFAULT x'';
        CREATE TABLE CalibrationIds (Recorded INTEGER PRIMARY KEY, Local INTEGER NOT NULL);
        CREATE TABLE Annotations (Id INTEGER PRIMARY KEY, Json TEXT NOT NULL);
        CREATE TABLE Integrity (ChecksumVersion INTEGER NOT NULL, Seal TEXT NOT NULL);
        INSERT INTO Integrity VALUES (1, '');
        PRAGMA user_version = 2;
        """;

    /// <summary>The statements that make an empty file of that version; null if there is no such version.</summary>
    public static string? Schema(int version) => version switch
    {
        1 => Version1,
        2 => Version1 + From1To2,
        _ => null,
    };
}
