using BioZ.Formats.Wav;

namespace BioZ.Formats.Signals;

/// <summary>A WAV file's channels as signals, full scale being 1.</summary>
internal static class WavSignals
{
    public static SignalFile Read(string path)
    {
        using var wav = WavReader.Open(path);
        var budget = new SampleBudget(path);
        budget.Check((double)wav.FrameCount * wav.ChannelCount);
        string[] names = wav.ChannelCount == 2
            ? ["left", "right"]
            : [.. Enumerable.Range(1, wav.ChannelCount).Select(n => $"channel{n}")];
        var signals = Array.ConvertAll(names, name => new Signal(name, "", wav.SampleRateHz, budget.Take(wav.FrameCount)));
        var block = new float[4096 * signals.Length];
        for (int done = 0, frames; (frames = wav.Read(block)) > 0; done += frames)
        {
            for (var index = 0; index < frames * signals.Length; index++)
            {
                var (frame, channel) = Math.DivRem(index, signals.Length);
                signals[channel].Samples[done + frame] = float.IsFinite(block[index]) ? block[index] : float.NaN;
            }
        }

        return new SignalFile(signals, [], wav.Warning is null ? [] : [wav.Warning], null);
    }
}
