using BioZ.Storage.Sessions;
using BioZ.Storage.Tests.Backup;

namespace BioZ.Storage.Tests.Sessions;

[Quick]
public sealed class TrackAxisTests : SessionFolder
{
    private static readonly Track Belt =
        new() { Id = 1, Kind = TrackKind.Baseband, Module = "B", Signal = "belt", Unit = "V", RateHz = 256, OffsetS = 0.003 };

    private static readonly Track Gaze = Belt with
    {
        Id = 2,
        Signal = "gaze",
        Axis = TrackAxis.Stamped,
        OffsetS = 0,
        Site = "left eye",
        Clock = new("tracker", OffsetS: -100, DriftPpm: 200, UncertaintyS: 0.002),
        Columns = [new("x", "°"), new("blinks", "", TrackColumnType.WholeNumber)],
    };

    [Fact]
    public async Task RegularAndStampedRowsAreFoundByTimeHereAndAfterArchiving()
    {
        // Stamp n is n² ms, so the rows grow ever sparser. Row n holds n and -n.
        var stamped = Enumerable.Range(0, 600).Chunk(70).Select(rows =>
        {
            var block = new Block(Gaze, rows.Length) { FirstRow = rows[0] };
            Array.ForEach(rows, row => block.AppendStamped(row * row / 1000.0, [row, -row], FrameQuality.None));
            return block;
        });
        var id = Record([BlockOf(Belt, 0, [.. Enumerable.Range(0, 512).Select(row => (float)row)]), .. stamped]);
        await using var other = new Installation();
        new Storage.Backup.SessionArchiver(Folder, Log, Time)
            .Write(Operator, id, other["a"], TestContext.Current.CancellationToken);
        other.Importer.Import(Operator, other["a"], TestContext.Current.CancellationToken);

        foreach (var store in (SessionStore[])[Store, other.Store])
        {
            using var session = store.Open(Reviewer, id);
            var (belt, gaze) = (session.Tracks[0], session.Tracks[1]);
            Assert.Equal((Gaze.Site, Gaze.Clock), (gaze.Site, gaze.Clock));
            Assert.Equal(Gaze.Columns, gaze.Columns);
            Assert.Equal(358.801, store.Find(Reviewer, id).DurationS, 1e-5);

            // Row 256 lies at 1.003 s, and row 258 at 1.0108 s.
            Assert.Equal((255, 256, 1.003), (session.RowAt(belt, 1), session.RowFrom(belt, 1), session.TimeS(belt, 256)));
            Assert.Equal([256, 257], session.BlocksBetween(belt, 1, 1.01).SelectMany(block => block.Values.ToArray()));
            Assert.Equal(
                [4.761, 4.9, 5.041], session.BlocksBetween(gaze, 4.761, 5.184).SelectMany(block => block.StampsS.ToArray()));
            Assert.Equal((99, 100), (session.RowAt(gaze, 9.999), session.RowAt(gaze, 10)));

            var blinks = session.StatisticsBetween(gaze, [(1, TrackQuantity.Magnitude)], 10, session.EndS())[0];
            Assert.Equal((500, -599, -100), (blinks.UsableRows, blinks.Min, blinks.Max));
            var bins = session.EnvelopesBetween(gaze, [(0, TrackQuantity.Magnitude)], 0, 400, bins: 4)[0];
            Assert.Equal(
                [(0, 65.025, 255), (65.536, 261.121, 511), (262.144, 358.801, 599)],
                bins.Select(each => (each.FromS, each.ToS, (int)each.Bin.Max)));
        }
    }

    [Fact]
    public void NumberedRowsGiveASessionNoTimeAxisAndNeverShareItWithTimes()
    {
        var numbered = BlockOf(TwoTones with { Id = 3, Axis = TrackAxis.Numbered, RateHz = 1 }, 0, [1, 2, 3, 4]);

        var id = Record(numbered);

        using var session = Store.Open(Reviewer, id);
        var record = Store.Find(Reviewer, id);
        Assert.Equal((true, true, 0), (session.Header.HasNoTimeAxis, record.HasNoTimeAxis, record.DurationS));
        using var mixed = Begin();
        Assert.Throws<ArgumentException>(() => mixed.Commit([numbered, BlockOf(Belt, 0, [1])], [], []));
    }
}
