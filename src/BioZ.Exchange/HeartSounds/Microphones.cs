using BioZ.Formats.Signals;
using BioZ.Formats.Wav;

namespace BioZ.Exchange.HeartSounds;

/// <summary>A recorded main microphone, and perhaps its reference, to be played block by block.</summary>
internal sealed class Microphones
{
    private const int BlockFrames = 8192;

    private readonly Action<Listener> _play;

    /// <param name="play">Gives all the frames to a listener, in order.</param>
    public Microphones(double rateHz, long frameCount, bool hasReference, string[] warnings, Action<Listener> play)
    {
        (RateHz, HasReference, Warnings, _play) = (rateHz, hasReference, warnings, play);
        FrameCount = frameCount > 0 ? frameCount : throw new InvalidDataException("The file holds no sound: export it again.");
    }

    /// <param name="reference">Empty if there is none.</param>
    public delegate void Listener(ReadOnlySpan<float> main, ReadOnlySpan<float> reference);

    public double RateHz { get; }

    public long FrameCount { get; }

    public bool HasReference { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Left is the main microphone and right the reference. The file is never held in memory.</summary>
    public static Microphones In(WavReader wav)
    {
        var unused = wav.ChannelCount > 2 ? $"The file has {wav.ChannelCount} channels; only the first two are used." : null;
        string[] warnings = [.. new[] { wav.Warning, unused }.OfType<string>()];
        return new Microphones(wav.SampleRateHz, wav.FrameCount, wav.ChannelCount > 1, warnings, listen =>
        {
            var block = new float[BlockFrames * wav.ChannelCount];
            var (main, reference) = (new float[BlockFrames], new float[BlockFrames]);
            wav.Seek(0);
            while (wav.Read(block) is > 0 and var frames)
            {
                for (var frame = 0; frame < frames; frame++)
                {
                    main[frame] = block[frame * wav.ChannelCount];
                    reference[frame] = wav.ChannelCount > 1 ? block[(frame * wav.ChannelCount) + 1] : 0;
                }

                listen(main.AsSpan(..frames), wav.ChannelCount > 1 ? reference.AsSpan(..frames) : []);
            }
        });
    }

    public static Microphones Of(Signal main, Signal? reference)
    {
        if (reference is not null && (reference.RateHz, reference.Samples.Length) != (main.RateHz, main.Samples.Length))
        {
            throw new InvalidDataException(
                $"'{reference.Name}' differs from '{main.Name}' in rate or length: name a reference that was recorded with it.");
        }

        return new Microphones(main.RateHz, main.Samples.Length, reference is not null, [], listen =>
        {
            for (var start = 0; start < main.Samples.Length; start += BlockFrames)
            {
                var block = start..Math.Min(main.Samples.Length, start + BlockFrames);
                listen(main.Samples.AsSpan(block), reference is null ? [] : reference.Samples.AsSpan(block));
            }
        });
    }

    /// <param name="progress">Gets the share done, each time it has grown by a hundredth.</param>
    public void Play(Listener listen, Action<double> progress, CancellationToken cancellation)
    {
        long done = 0, percentShown = 0;
        _play((main, reference) =>
        {
            cancellation.ThrowIfCancellationRequested();
            listen(main, reference);
            done += main.Length;
            if (100 * done / FrameCount > percentShown)
            {
                percentShown = 100 * done / FrameCount;
                progress(percentShown / 100.0);
            }
        });
    }
}
