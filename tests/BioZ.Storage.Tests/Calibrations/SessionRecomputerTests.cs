using BioZ.Impedance.Calibration;
using BioZ.Storage.Calibrations;
using BioZ.Storage.Sessions;
using BioZ.Storage.Tests.Backup;
using static BioZ.Storage.Tests.Backup.Installation;

namespace BioZ.Storage.Tests.Calibrations;

[Quick]
public sealed class SessionRecomputerTests
{
    [Fact]
    public async Task Raw_captures_and_the_offset_under_an_inputs_tones_are_copied_as_they_are()
    {
        await using var lab = new Installation();
        var writer = lab.Begin("s", lab.Calibrate("T-1"));
        var track = new Track { Id = 3, Kind = TrackKind.Baseband, Module = "T-1", Signal = Track.OffsetSignal, Unit = "V" };
        var offset = new Block(track, 2);
        offset.Append([0.25f, -0.5f], FrameQuality.Virtual);
        writer.Commit([offset], [], []);
        writer.Save(new SessionCapture(77, "T-1", 1, 2e6, 1, FrameQuality.Virtual, "ann"), [0.125f, -1]);
        lab.Store.Complete(Person, writer);
        var newer = lab.Calibrate("T-1");

        var id = new SessionRecomputer(lab.Folder, lab.Store, lab.Log, lab.Time).Recompute(Person, "s", [newer.Id]);

        using var session = lab.Store.Open(Person, id);
        Assert.Equal([newer.Id, null, null], session.Tracks.Select(each => each.CalibrationId));
        Assert.Equal([0.25f, -0.5f], session.Blocks(session.Tracks[2]).SelectMany(block => block.Values.ToArray()));
        Assert.Equal(77, session.Captures()[^1].TimeMs);
        Assert.Equal([0.125f, -1], session.CaptureVolts(session.Captures().Count - 1));
        Assert.All(session.Blocks(session.Tracks[0]), block => Assert.Equal(Correction.None, block.Conditions.Corrections[1]));
    }
}
