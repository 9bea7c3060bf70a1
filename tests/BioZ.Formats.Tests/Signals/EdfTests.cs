using System.Text;
using BioZ.Formats.Signals;

namespace BioZ.Formats.Tests.Signals;

public sealed class EdfTests
{
    [Fact]
    public void Channels_keep_their_own_rates_and_scales()
    {
        var file = Public("test_uneven_samp.edf");

        Assert.Equal([100, 12.8], file.Signals.Select(signal => signal.RateHz));
        Assert.All(file.Signals[0].Samples.Index(), sample =>
            Assert.Equal(5 * Math.Sin(Math.Tau * 0.03 * sample.Index), sample.Item, 0.01));
        Assert.Equal(new DateTime(2000, 7, 13, 12, 5, 48), file.Start);
    }

    [Fact]
    public void Annotations_count_from_the_first_sample()
    {
        var file = Public("test_subsecond.edf");

        Assert.Equal("Fp1", Assert.Single(file.Signals).Name);
        Assert.Equal("XLSpike", file.Annotations[0].Label);
        Assert.Equal(2.3457031 - 0.3945312, file.Annotations[0].TimeS, 1e-9);
        Assert.Equal(394, file.Start!.Value.Millisecond);
    }

    [Fact]
    public void A_file_of_annotations_alone_loads() =>
        Assert.Equal(new Annotation(30_630, 120, "Sleep stage 1"), Public("SC4001EC-Hypnogram.edf").Annotations[1]);

    [Fact]
    public void Bdf_has_24_bits()
    {
        var file = Public("test.bdf");

        // The first sample as BioSig's save2gdf gives it.
        Assert.Equal((73, 2048.0, "uV"), (file.Signals.Count, file.Signals[0].RateHz, file.Signals[0].Unit));
        Assert.Equal(14660.6, file.Signals[0].Samples[0], 0.1);
    }

    [Fact]
    public void Pauses_become_gaps_and_oddities_only_warn()
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder["paused.rec"], Paused());

        var file = SignalFile.Read(folder["paused.rec"]);

        Assert.Equal([0.1f, -0.1f, float.NaN, float.NaN, 0.1f, -0.1f], Assert.Single(file.Signals).Samples);
        Assert.Equal(new Annotation(2.5, 0, "Ärger"), Assert.Single(file.Annotations));
        Assert.Equal(3, file.Warnings.Count);
        Assert.Null(file.Start);
    }

    [Fact]
    public void Any_damage_gives_data_or_a_clear_refusal()
    {
        using var folder = new ScratchFolder();
        var (random, refusals) = (new Random(1), 0);
        for (var trial = 0; trial < 1500; trial++)
        {
            var bytes = Paused();
            bytes[random.Next(bytes.Length)] = (byte)"-09 .x"[random.Next(6)];
            File.WriteAllBytes(folder["damaged.edf"], trial % 10 == 0 ? bytes[..random.Next(bytes.Length)] : bytes);
            var failure = Record.Exception(() => SignalFile.Read(folder["damaged.edf"]));
            Assert.True(failure is null or InvalidDataException, failure?.ToString());
            refusals += failure is null ? 0 : 1;
        }

        Assert.InRange(refusals, 100, 500);
    }

    private static SignalFile Public(string name) => SignalFile.Read(Needs.Data($"formats/edf/{name}"));

    /// <summary>Two records a second apart, with no record count, an impossible date and a dummy channel.</summary>
    private static byte[] Paused()
    {
        var header = Fields(8, "0") + Fields(80, "X", "X") + Fields(8, "31.02.20", "10.00.00", "1024") + Fields(44, "EDF+D")
            + Fields(8, "-1", "1") + Fields(4, "3") + Fields(16, "ECG", "dummy", "EDF Annotations") + Fields(80, "", "", "")
            + Fields(8, "mV", "", "", "-10", "0", "-1", "10", "0", "1", "-100", "0", "-32768", "100", "0", "32767")
            + Fields(80, "", "", "") + Fields(8, "2", "1", "16") + Fields(32, "", "", "");
        return [.. Encoding.ASCII.GetBytes(header), .. Data("+0\u0014\u0014"), .. Data("+2\u0014\u0014\0+2.5\u0014Ärger\u0014")];

        static string Fields(int width, params string[] texts) => string.Concat(texts.Select(text => text.PadRight(width)));

        static byte[] Data(string notes) => [1, 0, 0xFF, 0xFF, 0, 0, .. Encoding.UTF8.GetBytes(notes.PadRight(32, '\0'))[..32]];
    }
}
