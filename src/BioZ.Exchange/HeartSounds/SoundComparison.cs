using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Cardio.HeartSounds.Detection;
using BioZ.Cardio.HeartSounds.Scoring;
using BioZ.Formats.Wav;
using BioZ.Impedance;

namespace BioZ.Exchange.HeartSounds;

/// <summary>One recording, cleaned by every method. Each version is a temporary WAV file until this is disposed.</summary>
public sealed class SoundComparison : IDisposable
{
    public const int MaxSeconds = 600;
    public const long MaxFrames = 30_000_000;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("bioz-sounds-");
    private readonly List<string> _warnings = [];
    private Dictionary<string, HeartSoundDetector> _detectors = [];

    internal SoundComparison(string owner, string name) => (Owner, Name) = (owner, name);

    public Guid Ticket { get; } = Guid.NewGuid();
    public string Owner { get; }
    public string Name { get; }

    /// <summary>The session that the sound came from, and what must be said of it.</summary>
    public string? SessionId { get; internal set; }

    public IReadOnlyList<string> Labels { get; internal set; } = [];
    public double DurationS { get; private set; }
    public bool HasClean { get; private set; }
    public DenoiseMethod DefaultMethod { get; private set; }
    public IReadOnlyList<SoundVersion> Versions { get; private set; } = [];
    public IReadOnlyList<string> Warnings => _warnings;

    /// <param name="method">Null for the main microphone as it was recorded.</param>
    public static string NameOf(DenoiseMethod? method) => method?.ToString().ToLowerInvariant() ?? "recorded";

    /// <summary>The sounds as they are found in one version.</summary>
    public HeartSoundDetector DetectorOf(DenoiseMethod? method) => _detectors[NameOf(method)];

    public void Dispose() => _folder.Delete(recursive: true);

    internal string PathOf(string name) => Path.Combine(_folder.FullName, $"{name}.wav");

    /// <param name="clean">The true heart sound, in its first channel.</param>
    internal void Run(Microphones sound, WavReader? clean, Action<double> progress, CancellationToken cancel)
    {
        Dictionary<string, (FileStream File, WavWriter Wav)> outputs = [];
        var comparison = new MethodComparison(
            sound.RateHz, sound.HasReference, clean is not null, onSamples: (method, samples) =>
            {
                outputs[NameOf(method)].Wav.Write(samples);
                DetectorOf(method).Push(samples);
            });
        _detectors = comparison.Versions.ToDictionary(each => NameOf(each.Method), _ => new HeartSoundDetector(sound.RateHz));
        (DurationS, HasClean) = (sound.FrameCount / sound.RateHz, clean is not null);
        Check(sound, clean);
        try
        {
            foreach (var name in comparison.Versions.Select(version => NameOf(version.Method)))
            {
                var file = File.Create(PathOf(name));
                outputs[name] = (file, new WavWriter(file, (int)Math.Round(sound.RateHz), channelCount: 1, sound.FrameCount));
            }

            float[] block = [];
            sound.Play(
                (main, reference) => comparison.Push(main, reference, NextOf(clean, main.Length, ref block)), progress, cancel);
            comparison.Finish();
            _detectors.Values.ToList().ForEach(detector => detector.Finish());
            outputs.Values.ToList().ForEach(output => output.Wav.Complete());
        }
        finally
        {
            outputs.Values.ToList().ForEach(output => output.File.Dispose());
        }

        var usesReference = sound.HasReference && !comparison.ReferenceIsUseless;
        DefaultMethod = usesReference ? DenoiseMethod.Separation : HeartSoundDenoiser.SingleChannelMethod;
        Versions = [.. comparison.Versions.Where(version =>
            usesReference || version.Method is not { } method || !HeartSoundDenoiser.NeedsReference(method))];
        var clipped = Versions.Select(version => NameOf(version.Method))
            .Where(name => outputs[name].Wav.ClippedSamples > 0).ToList();
        _warnings.AddRange(sound.Warnings.Concat(new[]
        {
            clean?.Warning,
            usesReference ? null
                : (sound.HasReference ? "The reference is silent or a copy of the main microphone" : "The sound has one channel")
                + ", so wavelet thresholding is used. A reference microphone that hears the room removes far more.",
            usesReference && DurationS < 2
                ? "Noise cannot be told from the heart in under 2 s of sound, so none was removed."
                : null,
            clipped.Count > 0 ? $"Clipped at full scale: {string.Join(", ", clipped)}. Lower the input's level." : null,
            comparison.Detector.Gaps.Count > 0
                ? "The sound has gaps. They are shaded here, and silent in playback and downloads."
                : null,
        }.OfType<string>()));
    }

    private static ReadOnlySpan<float> NextOf(WavReader? wav, int count, ref float[] block)
    {
        if (wav is null)
        {
            return [];
        }

        Array.Resize(ref block, count * wav.ChannelCount);
        var frames = wav.Read(block);
        for (var frame = 0; frame < frames; frame++)
        {
            block[frame] = block[frame * wav.ChannelCount];
        }

        return block.AsSpan(0, frames);
    }

    private void Check(Microphones sound, WavReader? clean)
    {
        if (DurationS > MaxSeconds || sound.FrameCount > MaxFrames)
        {
            throw new InvalidRequestException(
                $"{Name} has over {MaxSeconds / 60} minutes or {MaxFrames / 1_000_000} million samples a channel: cut it, or use "
                + "'bioz denoise', which takes any length.");
        }

        if (clean is not null
            && (clean.SampleRateHz != sound.RateHz || Math.Abs(clean.FrameCount - sound.FrameCount) > sound.RateHz))
        {
            throw new InvalidDataException(
                $"The clean sound differs from {Name} in rate or length: choose the one that the recording was mixed from.");
        }
    }
}
