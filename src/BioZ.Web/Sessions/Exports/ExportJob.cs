using BioZ.Storage;
using BioZ.Storage.Accounts;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;

namespace BioZ.Web.Sessions.Exports;

/// <summary>All that a format draws on.</summary>
internal sealed record ExportJob(SessionSlice Slice, SessionRecord Record, Actor Actor, DataFolder Folder, DateTime MadeUtc)
{
    /// <summary>What a file must say about itself, in one line.</summary>
    public string Labels => string.Join(", ", Record.Labels()
        .Concat(Record.State == SessionState.Complete ? [] : [Record.State.Word()])
        .Concat(Slice.Session.Calibrations().Where(used => Current(used)?.Status == CalibrationStatus.RetiredAsWrong)
            .Select(used => $"calibration {used.Id} retired as wrong"))
        .Append("research use only"));

    /// <summary>The calibration as it stands today. Null if it is another installation's, where its id means another.</summary>
    public CalibrationRecord? Current(CalibrationRecord used)
    {
        using var database = Folder.OpenDatabase();
        return database.Find<CalibrationRecord>(used.Id) is { } now && now.ResultJson == used.ResultJson ? now : null;
    }
}
