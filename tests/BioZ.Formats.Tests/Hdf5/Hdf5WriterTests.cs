using BioZ.Formats.Hdf5;

namespace BioZ.Formats.Tests.Hdf5;

public sealed class Hdf5WriterTests
{
    [Fact]
    public async Task A_long_series_reaches_the_disk_as_it_goes_and_h5dump_reads_all_of_it()
    {
        // Over 1,024 chunks, where the format's chunk index would turn to pages, and a last chunk that is not full.
        const int Columns = 4001, Rows = 4203;
        var values = new byte[Rows * Columns];
        new Random(1).NextBytes(values);
        using var scratch = new ScratchFolder();
        using var stream = new MemoryStream();
        var file = new Hdf5Writer();
        var series = file.Root.AddSeries<byte>("series", Rows, Columns);
        using (file.Begin(stream))
        {
            series.Append(values.AsSpan(..^1));
            Assert.True(stream.GetBuffer().AsSpan().IndexOf(values.AsSpan((Rows - 10) * Columns, Columns)) > 0);
            series.Append(values[^1]);
            Assert.Throws<InvalidOperationException>(() => series.Append(0));
        }

        await File.WriteAllBytesAsync(scratch["long.h5"], stream.ToArray());
        await OtherProgram.RunAsync("h5dump", "-d", "/series", "-b", "LE", "-o", scratch["read"], scratch["long.h5"]);
        Assert.True(File.ReadAllBytes(scratch["read"]).AsSpan().SequenceEqual(values));
    }
}
