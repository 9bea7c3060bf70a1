using System.Text;
using System.Text.RegularExpressions;

namespace BioZ.SystemTests.Exports;

public sealed class Hdf5ExportTests : ExportFolder
{
    [Fact]
    public async Task H5dump_reads_back_every_stored_value_with_its_units_and_metadata()
    {
        var file = await ExportAsync("all.h5", new(Cole: true));

        foreach (var track in KnownSession.Tracks)
        {
            var (rows, group) = (KnownSession.Rows(track).ToList(), $"/tracks/{track.Id}");
            var values = rows.SelectMany(row => KnownSession.Values(track, row));
            Assert.Equal(rows.Select(row => row / track.RateHz), await ReadAsync<double>(file, $"{group}/time_s"));
            Assert.Equal(
                rows.Select(row => (ushort)KnownSession.Quality(track, row)), await ReadAsync<ushort>(file, $"{group}/flags"));
            Assert.Equal(values, track.Tones.Count == 0
                ? await ReadAsync<float>(file, $"{group}/value")
                : (await ReadAsync<float>(file, $"{group}/re_ohm")).Zip(await ReadAsync<float>(file, $"{group}/im_ohm"))
                    .SelectMany(pair => new[] { pair.First, pair.Second }));
        }

        Assert.Equal(new double[] { 20e3, 50e3, 100e3 }, await ReadAsync<double>(file, "/tracks/2/frequency_hz"));
        var r0 = await ReadAsync<float>(file, "/tracks/1/cole/r0_ohm");
        Assert.Equal(550, r0[250], 0.05);
        Assert.Equal(float.NaN, r0[505]);
        Assert.Equal(new double[] { 0, 0.75, 1.25, 2, 2.5 }, await ReadAsync<double>(file, "/events/time_s"));
        foreach (var (attribute, text) in new Dictionary<string, string>
        {
            ["/tracks/1/re_ohm/units"] = "ohm",
            ["/tracks/5/value/units"] = "V",
            ["/tracks/4/kind"] = "transfer",
            ["/modules/1/site"] = "Left forearm",
            ["/started_utc"] = "2026-03-04T10:20:30.000Z",
            ["/notes"] = KnownSession.Note,
        })
        {
            Assert.Contains($"\"{text}\"", Unescaped(await OtherProgram.RunAsync("h5dump", "-w", "0", "-a", attribute, file)));
        }
    }

    [Fact]
    public async Task A_reduced_range_counts_its_frames_and_leaves_out_tracks_without_any()
    {
        var file = await ExportAsync("part.h5", new(1.1, 1.4, 10));

        Assert.Equal(new int[] { 100, 50, 25, 100 }, await ReadAsync<int>(file, "/tracks/1/frames"));
        Assert.DoesNotContain("/tracks/2", await OtherProgram.RunAsync("h5dump", "-n", file));
    }

    [Fact]
    public async Task A_single_imported_spectrum_is_one_row()
    {
        UseImportedSweep();

        Assert.Equal(200, (await ReadAsync<float>(await ExportAsync("sweep.h5"), "/tracks/9/im_ohm")).Count(ohms => ohms < 0));
    }

    /// <summary>h5dump writes the bytes of UTF-8 as octal numbers.</summary>
    private static string Unescaped(string dump) => Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(
        Regex.Replace(
            dump, @"\\(?:37777777[0-7]{3}|[0-3][0-7]{2})", code => $"{(char)(byte)Convert.ToInt64(code.Value[1..], 8)}")));
}
