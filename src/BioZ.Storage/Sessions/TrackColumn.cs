namespace BioZ.Storage.Sessions;

/// <summary>What a column's values are. All are stored as 32-bit floating-point numbers.</summary>
public enum TrackColumnType
{
    Real,

    /// <summary>A count or a code, exact up to 2^24.</summary>
    WholeNumber,

    /// <summary>Two values in each row: a tone's resistance and reactance.</summary>
    Complex,
}

/// <summary>One quantity in each row of a track.</summary>
public sealed record TrackColumn(string Name, string Unit, TrackColumnType Type = TrackColumnType.Real);
