using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Formats.Wav;

namespace BioZ.Exchange.HeartSounds;

/// <summary>What was done to clean a WAV file, and what its user should know.</summary>
internal sealed record WavCleaning(DenoiseMethod Method, double DurationS, IReadOnlyList<string> Warnings)
{
    /// <summary>Writes 16-bit mono of the same rate and length.</summary>
    /// <param name="output">Must be able to seek: it is written again if the reference proves useless.</param>
    /// <param name="method">By default the best for the file's channels.</param>
    public static WavCleaning Run(
        WavReader input, Stream output, DenoiseMethod? method, Action<double> progress, CancellationToken cancellation)
    {
        const string Fallback = "so wavelet thresholding is used. A reference microphone on the right channel removes far more.";
        var sound = Microphones.In(input);
        List<string> warnings = [.. sound.Warnings];
        var denoiser = new HeartSoundDenoiser(sound.RateHz, sound.HasReference, method);
        var (clipped, missing) = Write(denoiser);
        if (denoiser.ReferenceIsUseless && method is null)
        {
            warnings.Add($"The right channel is silent or the same as the left, {Fallback}");
            (clipped, missing) = Write(denoiser = new HeartSoundDenoiser(sound.RateHz, hasReference: false));
        }

        WarnIf(!sound.HasReference && method is null, $"The file has one channel, {Fallback}");
        WarnIf(denoiser.ReferenceIsUseless, "The right channel is silent or the same as the left, so no noise was removed.");
        WarnIf(denoiser.WasTooShort, "Noise cannot be told from the heart in under 2 s of sound, so none was removed.");
        WarnIf(clipped > 0, $"{clipped} samples were clipped at full scale: lower the input's level and clean it again.");
        WarnIf(missing > 0, $"{missing} samples of the input are not valid numbers, and are silent in the output.");
        return new WavCleaning(denoiser.Method, sound.FrameCount / sound.RateHz, warnings);

        void WarnIf(bool applies, string sentence) => warnings.AddRange(applies ? [sentence] : []);

        (long Clipped, long Missing) Write(HeartSoundDenoiser denoiser)
        {
            output.SetLength(0);
            var writer = new WavWriter(output, input.SampleRateHz, channelCount: 1, input.FrameCount);
            sound.Play((main, reference) => writer.Write(denoiser.Push(main, reference)), progress, cancellation);
            writer.Write(denoiser.Flush());
            writer.Complete();
            return (writer.ClippedSamples, writer.MissingSamples);
        }
    }
}
