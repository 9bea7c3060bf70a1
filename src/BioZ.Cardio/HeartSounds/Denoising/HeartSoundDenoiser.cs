using System.Numerics.Tensors;
using BioZ.Cardio.Streaming;
using BioZ.Dsp;
using BioZ.Dsp.Resampling;

namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>
/// Removes room noise from a stream of heart sound, in flat memory. Output comes up to some seconds after its input, but sample
/// <c>k</c> out is always sample <c>k</c> in. A sample that is not a number stays so; call <see cref="Flush"/> at a longer gap.
/// </summary>
public sealed class HeartSoundDenoiser
{
    public const double MinRateHz = 1000;

    /// <summary>The better of the two methods that need no reference.</summary>
    public const DenoiseMethod SingleChannelMethod = DenoiseMethod.Wavelet;

    private readonly DenoiseSettings _settings;
    private readonly Resampler _mainDown, _referenceDown, _up;
    private readonly GapBridge _main = new(), _reference = new();
    private readonly SampleBacklog _holes = new(), _output = new();
    private NoiseRemover? _remover;
    private bool _sawUsefulReference, _sawUselessReference;

    /// <param name="method">By default the best for the channels at hand.</param>
    /// <exception cref="InvalidDataException">The rate or the channels do not suit the method.</exception>
    public HeartSoundDenoiser(double rateHz, bool hasReference, DenoiseMethod? method = null, DenoiseSettings? settings = null)
    {
        if (rateHz is not (>= MinRateHz and <= SignalInput.MaxRateHz))
        {
            throw new InvalidDataException(FormattableString.Invariant(
                $"The sound is sampled at {rateHz:G6} Hz: export it at {MinRateHz} to {SignalInput.MaxRateHz} Hz."));
        }

        Method = method ?? (hasReference ? DenoiseMethod.Separation : SingleChannelMethod);
        if (!hasReference && NeedsReference(Method))
        {
            throw new InvalidDataException(
                $"The method '{Method.ToString().ToLowerInvariant()}' needs a reference microphone, and the sound has one " +
                "channel: pick 'spectral' or 'wavelet', or record in stereo.");
        }

        _settings = settings ?? new DenoiseSettings();
        var workingRateHz = Method == DenoiseMethod.Separation ? Separation.RateHz : NoiseRemover.PublishedRateHz;
        (_mainDown, _referenceDown, _up) = (new(rateHz, workingRateHz), new(rateHz, workingRateHz), new(workingRateHz, rateHz));
    }

    public DenoiseMethod Method { get; }

    /// <summary>
    /// Whether the default method has so far removed nothing, the reference being silent or a copy of the main.
    /// </summary>
    public bool ReferenceIsUseless => _sawUselessReference && !_sawUsefulReference;

    /// <summary>Whether the default method passed a stretch on as it was, because it lasted under two seconds.</summary>
    public bool WasTooShort { get; private set; }

    public static bool NeedsReference(DenoiseMethod method) => method is not (DenoiseMethod.Spectral or DenoiseMethod.Wavelet);

    /// <summary>Takes a block of any size and gives the cleaned samples that are ready, valid until the next call.</summary>
    /// <param name="reference">As long as <paramref name="main"/>. Methods that need none ignore it.</param>
    public ReadOnlySpan<float> Push(ReadOnlySpan<float> main, ReadOnlySpan<float> reference = default)
    {
        if (NeedsReference(Method))
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(reference.Length, main.Length);
        }
        else
        {
            reference = [];
        }

        var holes = _holes.Extend(main.Length);
        _remover ??= NewRemover();
        _remover.Push(_mainDown.Push(_main.Bridge(main, holes)), _referenceDown.Push(_reference.Bridge(reference, holes)));
        Collect(_remover);
        return TakeOutput();
    }

    /// <summary>Gives the samples still held back, at the end or at a gap. What is pushed next starts afresh.</summary>
    public ReadOnlySpan<float> Flush()
    {
        if (_remover is null)
        {
            return [];
        }

        _remover.Push(_mainDown.Flush(), _referenceDown.Flush());
        _remover.End();
        Collect(_remover);
        _remover = null;
        _output.Add(_up.Flush());
        var rest = TakeOutput();
        _output.TakeAll();
        return rest;
    }

    private void Collect(NoiseRemover remover)
    {
        if (remover is Separation separation && remover.Output.Count > 0)
        {
            WasTooShort |= separation.IsTooShort;
            _sawUselessReference |= separation.ReferenceIsUseless;
            _sawUsefulReference |= !separation.ReferenceIsUseless;
        }

        _output.Add(_up.Push(remover.Output.TakeAll()));
    }

    private Span<float> TakeOutput()
    {
        var ready = _output.Take(Math.Min(_output.Count, _holes.Count));
        TensorPrimitives.Add(ready, _holes.Take(ready.Length), ready);
        return ready;
    }

    private NoiseRemover NewRemover() => Method switch
    {
        DenoiseMethod.Separation => new Separation(),
        DenoiseMethod.Subtraction => new Subtraction(),
        DenoiseMethod.Lms => new LmsFilter(_settings.LmsTaps, _settings.LmsStep),
        DenoiseMethod.Rls => new RlsFilter(_settings.RlsTaps, _settings.RlsDelta),
        DenoiseMethod.Issc => new SpectralComparison(_settings),
        DenoiseMethod.Spectral => new SpectralSubtraction(),
        DenoiseMethod.Wavelet => new WaveletThresholding(_settings.WaveletLevels),
        _ => throw new InvalidOperationException($"There is no method {Method}."),
    };
}
