using System.Globalization;
using System.IO.Pipes;
using BioZ.Formats.Signals;
using BioZ.Formats.Wav;
using BioZ.Impedance;

namespace BioZ.Formats.Tests.Signals;

[Quick]
public sealed class SignalTableTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("time_s,ECG\n0,1.5\n0.004,2\n0.008,3")]
    [InlineData("Trial 3\n\nZeit [ms];ecg (mV)\n100;1,5\n104;2\n108;3\n")]
    [InlineData(",ecg,t\n0,1.5,0\n1,2,0.004\n2,3,0.008\nTotal,6.5,\n")]
    [InlineData("'Elapsed time','ECG'\n'hh:mm:ss.mmm','mV'\n'23:59:59.996',1.5\n'0:00:00.000',2\n'0:00:00.004',3\n")]
    [InlineData("Timestamp\tEcg\n2024-03-01 10:00:00.000\t1.5\n2024-03-01 10:00:00.004\t2\n2024-03-01 10:00:00.008\t3\n")]
    [InlineData("time,ecg\nmilliseconds,millivolts\n0,1.5\n4,2\n8,3\n")]
    [InlineData("time_ms,ecg\nms,-\n0,1.5\n4,2\n8,3\n")]
    public void The_same_signal_is_read_however_it_is_written(string text)
    {
        var file = Read(text);

        Assert.Equal([1.5f, 2, 3], file.Pick("ECG").Samples);
        Assert.Equal(250, Assert.Single(file.Signals).RateHz);
    }

    [Theory]
    [InlineData(125, "G5", 150_000)]
    [InlineData(360, "F3", 5000)]
    [InlineData(256, "F2", 5000)]
    [InlineData(900, "F3", 5000)]
    [InlineData(1000, "F3", 5000)]
    [InlineData(499.7, "F6", 5000)]
    public void A_rounded_time_column_gives_the_true_rate_and_gaps(double rateHz, string format, int rows)
    {
        var lines = Enumerable.Range(0, rows).Where(row => row is < 2000 or >= 2077)
            .Select(row => $"{(row / rateHz).ToString(format, CultureInfo.InvariantCulture)},{row}");

        var file = Read($"time,x\n{string.Join('\n', lines)}");

        Assert.Empty(file.Warnings);
        Assert.Equal(rateHz, file.Signals[0].RateHz);
        Assert.Equal(
            Enumerable.Range(0, rows).Select(row => row is < 2000 or >= 2077 ? row : float.NaN), file.Signals[0].Samples);
    }

    [Fact]
    public void A_change_of_rate_is_warned_of()
    {
        var lines = Enumerable.Range(0, 1000).Select(row => $"{(row < 500 ? 10 * row : 5000 + (13 * (row - 500)))},1");

        Assert.Contains("not evenly spaced", Assert.Single(Read($"time_ms,x\n{string.Join('\n', lines)}").Warnings));
    }

    [Fact]
    public void A_pause_longer_than_all_the_samples_is_a_gap_with_a_warning()
    {
        var file = Read("t,a\n0,1\n1,1\n2,1\n900,1\n");

        Assert.Equal([new SignalGap(3, 897)], file.Pick(null).Gaps());
        Assert.Contains("At line 5 the time jumps ahead by 898 s", Assert.Single(file.Warnings));
    }

    [Fact]
    public void Empty_cells_are_gaps_and_words_are_annotations()
    {
        var file = Read("t,a,a,event\n0,1,5,\n1,2,6,\n2,,7,cough\n3,NaN,8,\n4,5,9,\n");

        Assert.Equal(["a", "a #2"], file.Signals.Select(signal => signal.Name));
        Assert.Equal([new SignalGap(2, 2)], file.Pick(null).Gaps());
        Assert.Equal([new Annotation(2, 0, "cough")], file.Annotations);
        Assert.Contains("a, a #2", Assert.Throws<InvalidRequestException>(() => file.Pick("b")).Message);
    }

    [Fact]
    public void A_code_among_words_is_an_annotation_too() => Assert.Equal(
        ["cough", "7"], Read("t,a,event\n0,1,\n1,1,\n2,1,cough\n3,1,\n4,1,7\n5,1,\n").Annotations.Select(mark => mark.Label));

    [Fact]
    public void In_a_long_table_a_full_column_of_words_gives_no_annotations_and_too_many_labels_are_warned_of()
    {
        var lines = Enumerable.Range(0, 200_002).Select(row => $"{row},1,rest,{(row % 2 == 0 ? "tick" : "")}\n");

        var file = Read($"t,a,state,event\n{string.Concat(lines)}");

        Assert.Equal([new("tick", 100_000)], file.Annotations.CountBy(mark => mark.Label));
        Assert.Contains(file.Warnings, warning => warning.Contains("'event' has more than 100000 labels"));
        Assert.Contains(file.Warnings, warning => warning.Contains("'state' holds no signal"));
    }

    [Theory]
    [InlineData("2,3,", 3)]
    [InlineData("2,3", 2)]
    public void A_last_row_with_no_line_ending_counts_if_it_has_all_its_cells(string row, int samples) =>
        Assert.Equal(samples, Read($"t,a,event\n0,1,\n1,2,\n{row}").Pick("a").Samples.Length);

    [Fact]
    public void Unix_time_is_read_in_its_stated_unit() =>
        Assert.Equal(250, Read("timestamp_ms,a\n1700000000000,1\n1700000000004,2\n1700000000008,3\n").Pick("a").RateHz, 0.01);

    [Fact]
    public void The_start_is_the_recorders_local_time() => Assert.Equal(
        new DateTime(2024, 3, 1, 10, 0, 0), Read("time,a\n2024-03-01T10:00:00+02:00,1\n2024-03-01T10:00:01+02:00,2\n").Start);

    [Fact]
    public void With_no_time_to_go_by_empty_rows_are_warned_of_unless_they_are_spacing()
    {
        Assert.Contains("2, the first at line 4", Assert.Single(Read("a,b\n4,1\n1,1\n,\n,\n3,1\n5,1\n", rateHz: 2).Warnings));
        Assert.Empty(Read("a,b\n\n4,1\n\n1,1\n\n3,1\n\n", rateHz: 2).Warnings);
    }

    [Fact]
    public void A_pipe_is_refused_rather_than_read_without_its_start()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs /dev/fd.");
        using var pipe = new AnonymousPipeServerStream(PipeDirection.Out);
        pipe.Write("t,a\n0,1\n1,2\n"u8);

        var refusal = Assert.Throws<InvalidDataException>(() => SignalFile.Read($"/dev/fd/{pipe.GetClientHandleAsString()}"));

        Assert.Contains("is a pipe", refusal.Message);
    }

    [Fact]
    public void A_given_rate_stands_in_for_the_time_column() =>
        Assert.Equal(1.5, Read("ecg\n4\n1\n3\n", rateHz: 2).Pick("ecg").DurationS);

    [Theory]
    [InlineData("", "no rows")]
    [InlineData("a,b\n1,2\n3,4\n", "no time column")]
    [InlineData("t,a\n0,1\n2,1\n1,1\n", "Line 4")]
    [InlineData("t,a\n0,1\n1,1\n2,1O\n3,1\n", "'1O'")]
    [InlineData("t,a\nabout 0,1\n1,1\n2,1\n3,1\n", "Line 2")]
    [InlineData("t,a\nNaN,1\n1,1\n2,1\n3,1\n", "Line 2")]
    [InlineData("t,a\n0,(1)\n1,(2)\n2,(3)\n3,1\n", "'(1)'")]
    [InlineData("t,a\n5,1\n5,2\n", "never advances")]
    [InlineData("t,a\n0,1\n1e-320,2\n", "never advances")]
    [InlineData("timestamp,a\n1700000000000,1\n1700000000004,2\n", "'timestamp_ms'")]
    [InlineData("t,a\n0,1\n1,1\n2,1\n1e12,1\n", "At line 5 the time jumps")]
    [InlineData("t,a\n0,1\n0.002,1\n0.004,1\n900000,1\n", "At line 5 the time jumps ahead by 900000 s")]
    public void What_cannot_be_read_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => Read(text)).Message);

    [Fact]
    public void A_stereo_wav_gives_left_and_right()
    {
        using (var stream = File.Create(_folder["two.wav"]))
        {
            var wav = new WavWriter(stream, 8000, 2, 2);
            wav.Write([0.5f, -0.25f, 0, 0.125f]);
            wav.Complete();
        }

        var right = SignalFile.Read(_folder["two.wav"]).Pick("RIGHT");

        Assert.Equal([-0.25f, 0.125f], right.Samples);
        Assert.Equal(8000, right.RateHz);
        Assert.Contains("its own sample rate", Assert.Single(SignalFile.Read(_folder["two.wav"], rateHz: 500).Warnings));
    }

    private SignalFile Read(string text, double? rateHz = null)
    {
        File.WriteAllText(_folder["table.csv"], text);
        return SignalFile.Read(_folder["table.csv"], rateHz);
    }
}
