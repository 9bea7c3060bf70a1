using BioZ.Formats.Edf;
using BioZ.Formats.Signals;
using BioZ.Impedance;

namespace BioZ.Formats.Tests.Edf;

[Quick]
public sealed class EdfWriterTests
{
    [Fact]
    public void A_scale_fits_eight_characters_and_holds_its_values_inside_the_outermost_codes()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 2000; trial++)
        {
            var least = (float)((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-20, 20)));
            var most = trial % 10 == 0 ? least : (float)(least + (Math.Abs(least) * Math.Pow(10, random.Next(-6, 3))));

            var signal = EdfSignal.Spanning("", "", 1, least, most);

            Assert.True(signal.LeastText.Length <= 8 && signal.MostText.Length <= 8);
            Assert.True(Quantity.Parse(signal.LeastText, "") < least && most < Quantity.Parse(signal.MostText, ""));
            Assert.InRange(signal.Encode(least), short.MinValue + 1, signal.Encode(most));
            Assert.True(signal.Encode(most) < short.MaxValue, $"{most} is at the end of {signal.LeastText} to {signal.MostText}");
        }
    }

    [Theory]
    [InlineData(1000, 250, 1)]
    [InlineData(0.1, 128.5, 10)]
    [InlineData(1 / 0.37, 1, 37)]
    public void A_record_holds_whole_samples_of_every_rate(double oneHz, double otherHz, int seconds) =>
        Assert.Equal(seconds, EdfWriter.RecordSeconds([oneHz, otherHz]));

    [Fact]
    public void A_rate_that_no_record_suits_is_refused() =>
        Assert.Throws<InvalidRequestException>(() => EdfWriter.RecordSeconds([Math.PI]));

    [Fact]
    public void A_burst_of_annotations_is_spread_over_the_records_and_none_is_lost()
    {
        var random = new Random(3);
        var notes = Enumerable.Range(0, 300).Select(
            n => new Annotation(1 + (n / 1000.0), 0, new string('é', random.Next(1, 200))))
            .ToList();
        var edf = new EdfWriter(
            new EdfDescription("", "", "", new DateTime(2026, 1, 2), 1, 50), [EdfSignal.OfWholeNumbers("n", 1)], notes);
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(
            scratch["a.edf"], [.. edf.Header(), .. Enumerable.Range(0, 50).SelectMany(_ => edf.NextRecord().ToArray())]);

        var read = EdfRecording.Read(scratch["a.edf"]).Annotations;

        Assert.Equal(notes.Select(each => each.Label), read.Select(each => each.Label));
        Assert.InRange(new FileInfo(scratch["a.edf"]).Length, 0, 2 * notes.Sum(each => 2 * each.Label.Length));
    }
}
