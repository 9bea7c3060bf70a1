using System.Text.Json.Nodes;
using BioZ.Storage.Accounts;
using BioZ.Web.Review;

namespace BioZ.SystemTests.Exports;

public sealed class TrackAxisExportTests : ExportFolder
{
    public TrackAxisExportTests() => UseOffsetAndStampedTracks();

    [Fact]
    public async Task Csv_gives_each_row_its_own_time_and_averages_by_time()
    {
        var part = File.ReadLines(await ExportAsync("part.signals.csv", new(0.205, 0.211))).Skip(1);
        var reduced = File.ReadLines(await ExportAsync("slow.signals.csv", new(RateHz: 1))).Skip(1);

        Assert.Equal(
            ["0.206125,M-1,2,belt,V,52,", "0.21003125,M-1,2,belt,V,53,", "0.210,M-1,2,x,deg,20,", "0.210,M-1,2,pupil,mm,2,"],
            part);
        Assert.Equal(
            [
                "0.501046875,M-1,2,belt,V,127.5,,256", "1.477609375,M-1,2,belt,V,377.5,,244", "0.205,M-1,2,x,deg,20,,3",
                "0.205,M-1,2,pupil,mm,2,,3", "1.500,M-1,2,x,deg,40,,1", "1.500,M-1,2,pupil,mm,4,,1",
            ],
            reduced);
    }

    [Fact]
    public async Task Json_and_hdf5_hold_the_stamps_the_columns_and_the_clock()
    {
        var gaze = JsonNode.Parse(File.ReadAllText(await ExportAsync("all.json")))!["tracks"]![1]!;
        var file = await ExportAsync("all.h5");

        Assert.Equal(
            (null, "tracker", "mm", 1.5, "[40,4]"),
            (gaze["rateHz"], (string?)gaze["clock"]!["name"], (string?)gaze["columns"]![1]!["unit"],
                (double)gaze["rows"]![3]!["timeS"]!, gaze["rows"]![3]!["values"]!.ToJsonString()));
        var (timesS, values) =
            (await ReadAsync<double>(file, "/tracks/5/time_s"), await ReadAsync<float>(file, "/tracks/5/values"));
        Assert.Equal([0.105, 0.21, 0.3, 1.5], timesS);
        Assert.Equal([10, 1, 20, 2, 30, 3, 40, 4], values);
        Assert.Equal(1.003, (await ReadAsync<double>(file, "/tracks/1/time_s"))[256], 1e-12);
    }

    [Fact]
    public void Review_draws_each_row_at_its_time_and_fills_in_no_gap()
    {
        var view = new ReviewView(SessionOverview.Read(Actor.CommandLine, Store, Id));
        var (belt, gaze) = (view.Session.Inputs[0], view.Session.Inputs[1]);
        using var reader = Store.Open(Actor.CommandLine, Id);

        var (regular, stamped) = (TimeStrip.Read(reader, belt, view), TimeStrip.Read(reader, gaze, view));

        Assert.Equal((0.003, 0), regular.Lines.Single().Points[0]);
        Assert.Empty(regular.Gaps);
        Assert.Equal(["x (deg)", "pupil (mm)"], stamped.Lines.Select(line => line.Name));
        Assert.Equal([(0.105, 1), (0.21, 2), (0.3, 3), (0.3, double.NaN), (1.5, 4)], stamped.Lines[1].Points);
        Assert.Equal((0.5, 1.5), (stamped.Gaps[0].FromS, stamped.Gaps[0].ToS));
        Assert.Equal([255], CursorReading.Read(reader, belt, 1.002)!.Values);
        Assert.Equal([20, 2], CursorReading.Read(reader, gaze, 0.29)!.Values);
        Assert.Null(CursorReading.Read(reader, gaze, 1));
    }

    [Fact]
    public async Task The_report_covers_both()
    {
        var text = await TextAsync("report.html");

        Assert.All(["belt", "gaze"], name => Assert.Contains(name, text));
    }
}
