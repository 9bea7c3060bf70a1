using BioZ.Cardio.HeartSounds.Scoring;
using BioZ.Formats.Wav;

namespace BioZ.SystemTests.HeartSounds;

[LowPriority]
public sealed class HeartSoundCommandTests : IDisposable
{
    private const int RateHz = 22_050, Length = (10 * RateHz) + 7;

    private static readonly float[] Heart = [.. Enumerable.Range(0, Length).Select(k => (double)k / RateHz % 0.8)
        .Select(t => (float)((0.3 * Thump(t - 0.2, 55)) + (0.2 * Thump(t - 0.5, 85))))];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_stereo_file_is_cleaned_to_mono_and_its_beats_are_found()
    {
        var random = new Random(1);
        float[] room = [.. Enumerable.Range(0, Length + 20).Select(_ => random.NextSingle() - 0.5f)];
        var input = Write([.. Heart.Zip(room, (a, b) => a + b)], [.. Heart.Zip(room[20..], (a, b) => (0.1f * a) + b)]);

        var done = await BiozProcess.JsonAsync("denoise", input, _folder["out.wav"]);
        var found = await BiozProcess.JsonAsync("analyze", "sounds", input);

        Assert.Equal("separation", done.GetProperty("method").GetString());
        using var output = WavReader.Open(_folder["out.wav"]);
        Assert.Equal((RateHz, 1, Length), (output.SampleRateHz, output.ChannelCount, output.FrameCount));
        var cleaned = new float[Length];
        output.Read(cleaned);
        Assert.InRange(SdrMeter.Of(Heart, cleaned, RateHz)!.Value, 18, 60);
        Assert.Equal(75, found.GetProperty("heartRatePerMin").GetDouble(), 0.5);
        Assert.All(found.GetProperty("s2S").EnumerateArray(), timeS => Assert.Equal(0.5, timeS.GetDouble() % 0.8, 0.03));
    }

    [Theory]
    [InlineData(1, "one channel")]
    [InlineData(2, "same as the left")]
    public async Task Without_a_true_reference_it_falls_back_and_says_so(int channels, string cause)
    {
        var outcome = await BiozProcess.RunAsync("denoise", Write([.. Enumerable.Repeat(Heart, channels)]), _folder["out.wav"]);

        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains(cause, outcome.Error);
        Assert.Contains("'wavelet'", outcome.Output);
    }

    [Theory]
    [InlineData("in.wav", "wavelet", "the recording itself")]
    [InlineData("old.wav", "rls", "needs a reference")]
    [InlineData("old.wav", "magic", "pick one of")]
    [InlineData("old.mp3", "wavelet", "ends in .wav")]
    [InlineData("none/old.wav", "wavelet", "no folder")]
    public async Task A_wrong_call_is_refused_and_changes_no_file(string output, string method, string cause)
    {
        var input = Write(Heart);
        File.WriteAllText(_folder["old.wav"], "earlier result");
        var before = Files();

        var outcome = await BiozProcess.RunAsync("denoise", input, _folder[output], "--method", method);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, outcome.Error);
        Assert.Equal(before, Files());

        byte[][] Files() => [.. Directory.GetFiles(_folder.Path).Order().Select(File.ReadAllBytes)];
    }

    private static double Thump(double t, double hertz) => Math.Exp(-t * t / 0.0005) * Math.Sin(Math.Tau * hertz * t);

    private string Write(params float[][] channels)
    {
        using var file = File.Create(_folder["in.wav"]);
        new WavWriter(file, RateHz, channels.Length, Length)
            .Write([.. Enumerable.Range(0, Length).SelectMany(k => channels.Select(channel => channel[k]))]);
        return _folder["in.wav"];
    }
}
