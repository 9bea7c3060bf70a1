using BioZ.Formats.Wav;

namespace BioZ.Formats.Tests.Wav;

[Quick]
public class WavTests
{
    private const string Riff = "52494646 FF000000 57415645";
    private const string Mono16 = "666D7420 10000000 0100 0100 401F0000 803E0000 0200 1000";
    private const string Data = "64617461";

    [Theory]
    [InlineData("0100", 8, "00 C0")]
    [InlineData("0100", 16, "0080 0040")]
    [InlineData("0100", 24, "000080 000040")]
    [InlineData("0100", 32, "00000080 00000040")]
    [InlineData("0300", 32, "000080BF 0000003F")]
    [InlineData("0300", 64, "000000000000F0BF 000000000000E03F")]
    public void Every_sample_format_reads_the_same_under_plain_and_extensible_headers(string format, int bits, string frame)
    {
        var common = $"0200 44AC0000 00000000 {bits / 4:X2}00 {bits:X2}00";
        var extension = $"1600 {bits:X2}00 03000000 {format} 0000 0000 1000 800000AA00389B71";
        foreach (var header in new[] { $"10000000 {format} {common}", $"28000000 FEFF {common} {extension}" })
        {
            using var reader = Open($"{Riff} 666D7420 {header} {Data} {bits / 4:X2}000000 {frame}");

            Assert.Equal((44_100, 2, 1), (reader.SampleRateHz, reader.ChannelCount, reader.FrameCount));
            Assert.Equal([-1, 0.5f], ReadAll(reader));
        }
    }

    [Fact]
    public void Tags_of_odd_length_before_and_after_the_samples_are_skipped()
    {
        const string Tags = "4C495354 03000000 616263 00";
        using var reader = Open($"{Riff} {Tags} {Mono16} {Tags} {Data} 02000000 0040 {Tags}");

        Assert.Equal([0.5f], ReadAll(reader));
        Assert.Null(reader.Warning);
    }

    [Theory]
    [InlineData("24000000", "00000000", false)]
    [InlineData("FFFFFFFF", "FFFFFFFF", false)]
    [InlineData("24100000", "00100000", true)]
    public void An_unfinished_file_gives_what_it_holds(string riffSize, string dataSize, bool warns)
    {
        using var reader = Open($"52494646 {riffSize} 57415645 {Mono16} {Data} {dataSize} 0040 00C0 00");

        Assert.Equal([0.5f, -0.5f], ReadAll(reader));
        Assert.Equal(warns, reader.Warning is not null);
    }

    [Theory]
    [InlineData("", "not a WAV")]
    [InlineData("49443304 00000000 00000000", "not a WAV")]
    [InlineData($"{Riff} {Mono16}", "damaged")]
    [InlineData($"{Riff} {Data} 02000000 0000", "damaged")]
    [InlineData($"{Riff} 4C495354 FFFFFFFF 00", "damaged")]
    [InlineData($"{Riff} 666D7420 10000000 5500 0100 401F0000 803E0000 0200 1000", "compressed")]
    [InlineData($"{Riff} 666D7420 10000000 0100 0000 401F0000 803E0000 0200 1000", "0 channels")]
    [InlineData($"{Riff} 666D7420 10000000 0100 0100 401F0000 803E0000 0000 1000", "frames of 0 bytes")]
    public void A_bad_file_is_refused_with_its_cause(string hex, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => Open(hex)).Message);

    [Fact]
    public void The_writer_gives_the_canonical_bytes_and_counts_clipping()
    {
        var stream = new MemoryStream();
        var writer = new WavWriter(stream, 8000, 1, 4);

        writer.Write([0.5f, -3]);
        Assert.Throws<InvalidOperationException>(writer.Complete);
        writer.Write([1, float.NaN]);
        writer.Complete();

        Assert.Equal(Bytes($"52494646 2C000000 57415645 {Mono16} {Data} 08000000 0040 0080 FF7F 0000"), stream.ToArray());
        Assert.Equal((1, 1), (writer.ClippedSamples, writer.MissingSamples));
    }

    [Fact]
    public void A_day_at_44_kHz_gets_long_sizes_that_read_back()
    {
        var stream = new MemoryStream();
        new WavWriter(stream, 44_100, 1, 86_400L * 44_100).Write([0.25f, 0.5f]);
        stream.Position = 0;
        using var reader = new WavReader(stream, "day.wav");

        reader.Seek(1);

        Assert.Equal("RF64"u8.ToArray(), stream.ToArray()[..4]);
        Assert.Contains("of the 86400 s", reader.Warning);
        Assert.Equal([0.5f], ReadAll(reader));
    }

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    private static WavReader Open(string hex) => new(new MemoryStream(Bytes(hex)), "test.wav");

    private static float[] ReadAll(WavReader reader)
    {
        var samples = new float[100];
        return samples[..(reader.Read(samples) * reader.ChannelCount)];
    }
}
