using BioZ.Analysis;
using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Exchange.Exports;

/// <summary>All that a format draws on.</summary>
internal sealed record ExportJob(SessionSlice Slice, SessionRecord Record, Actor Actor, DataFolder Folder, DateTime MadeUtc)
{
    /// <summary>What a file must say about itself, in one line.</summary>
    public string Labels => string.Join(", ", Record.Labels()
        .Concat(Record.State == SessionState.Recording ? ["still recording"] : [])
        .Append("research use only"));

    /// <summary>The calibration as it stands today. Null if it is another installation's.</summary>
    public CalibrationRecord? Current(CalibrationRecord used)
    {
        using var database = Folder.OpenDatabase();
        return database.Find<CalibrationRecord>(used.Id);
    }
}
