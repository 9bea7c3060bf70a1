using System.Text.Json;
using BioZ.Analysis;
using BioZ.Exchange.Spectra;
using BioZ.Formats.Spectra;
using BioZ.Impedance;
using BioZ.Storage.Accounts;

namespace BioZ.SystemTests.Exports;

public sealed class NoTimeAxisTests : ExportFolder
{
    [Fact]
    public async Task Imported_spectra_are_numbered_and_no_export_gives_them_a_time_or_a_current()
    {
        File.WriteAllText(Scratch["wells.csv"], "frequency,real,imag\n" + string.Concat(Enumerable.Range(0, 3).Select(well =>
            $"1000,{500 + well},-40\n5000,460,-90\n20000,350,-120\n100000,250,-70\n500000,210,-25\n")));
        var file = SpectrumFile.Read(Scratch["wells.csv"]);
        Id = new SpectrumLibrary(Store, Audit, TimeProvider.System).Import(Actor.CommandLine, "wells.csv", file, new()).SessionId;

        var record = Store.Find(Actor.CommandLine, Id);
        Assert.Equal(0, record.DurationS);
        Assert.Contains("no time axis", record.Labels());

        var lines = File.ReadAllLines(await ExportAsync("out.csv"));
        Assert.Equal(("spectrum,module", "3,,1,,1000,502,-40,"), (lines[0][..15], lines[11]));
        Assert.StartsWith("spectrum,kind", File.ReadAllText(await ExportAsync("out.events.csv")));

        var json = File.ReadAllText(await ExportAsync("out.json"));
        Assert.DoesNotMatch("timeS|rateHz|fromS|currentA", json);
        Assert.Equal(
            3, JsonElement.Parse(json).GetProperty("tracks")[0].GetProperty("rows")[2].GetProperty("spectrum").GetInt32());

        var hdf5 = await OtherProgram.RunAsync("h5dump", await ExportAsync("out.h5"));
        Assert.DoesNotMatch("time_s|rate_hz|to_s|current_a", hdf5);
        Assert.Contains("(0): 1, 2, 3", hdf5);

        var report = await OtherProgram.RunAsync("pdftotext", Keep(await ExportAsync("wells.pdf")), "-");
        Assert.All(["No time axis", "3 spectra", "Spectrum number"], part => Assert.Contains(part, report));
        Assert.DoesNotMatch(@"Time in the session|\d s\b", report);

        await Assert.ThrowsAsync<InvalidRequestException>(() => ExportAsync("out.edf"));
        await Assert.ThrowsAsync<InvalidRequestException>(() => ExportAsync("out.csv", new(RateHz: 0.5)));
    }
}
