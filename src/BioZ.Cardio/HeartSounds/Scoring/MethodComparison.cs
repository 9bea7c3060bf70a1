using BioZ.Cardio.HeartSounds.Denoising;
using BioZ.Cardio.HeartSounds.Detection;

namespace BioZ.Cardio.HeartSounds.Scoring;

/// <summary>One version of the sound, with its scores so far.</summary>
/// <param name="Method">Null for the main microphone as it was recorded.</param>
/// <param name="SdrDb">Null unless a clean signal was given.</param>
public sealed record SoundVersion(DenoiseMethod? Method, double? SnriDb, double? SdrDb);

/// <summary>
/// Runs one recording through every method that its channels allow, in flat memory. All are scored on the same sounds: those that
/// <see cref="HeartSoundAnalysis"/> finds. Push NaN for a gap.
/// </summary>
public sealed class MethodComparison
{
    private readonly HeartSoundAnalysis _analysis;
    private readonly Entrant[] _entrants;
    private readonly Action<DenoiseMethod?, ReadOnlySpan<float>>? _onSamples;

    /// <param name="hasClean">Whether the true heart sound will be pushed too.</param>
    /// <param name="onSamples">Gets each version's samples in order, to draw, play or store.</param>
    public MethodComparison(
        double rateHz, bool hasReference, bool hasClean, DenoiseSettings? settings = null,
        Action<DenoiseMethod?, ReadOnlySpan<float>>? onSamples = null)
    {
        (_analysis, _onSamples) = (new HeartSoundAnalysis(rateHz, hasReference), onSamples);
        var denoisers = Enum.GetValues<DenoiseMethod>()
            .Where(method => hasReference || !HeartSoundDenoiser.NeedsReference(method))
            .Select(HeartSoundDenoiser? (method) => new HeartSoundDenoiser(rateHz, hasReference, method, settings));
        _entrants = [.. denoisers.Prepend(null).Select(denoiser =>
            new Entrant(denoiser, new SnriMeter(Detector), hasClean ? new SdrMeter(rateHz) : null))];
    }

    public HeartSoundDetector Detector => _analysis.Detector;

    /// <inheritdoc cref="HeartSoundAnalysis.ReferenceIsUseless"/>
    public bool ReferenceIsUseless => _analysis.ReferenceIsUseless;

    /// <summary>The recording as it came, and then each method's result.</summary>
    public IReadOnlyList<SoundVersion> Versions => Array.ConvertAll(
        _entrants, entrant => new SoundVersion(entrant.Denoiser?.Method, entrant.Snri.Decibels, entrant.Sdr?.Decibels));

    public void Push(ReadOnlySpan<float> main, ReadOnlySpan<float> reference = default, ReadOnlySpan<float> clean = default)
    {
        _analysis.Push(main, reference);
        foreach (var entrant in _entrants)
        {
            Measure(entrant, entrant.Denoiser is null ? main : entrant.Denoiser.Push(main, reference), clean);
        }
    }

    public void Finish()
    {
        _analysis.Finish();
        foreach (var entrant in _entrants)
        {
            Measure(entrant, entrant.Denoiser is null ? [] : entrant.Denoiser.Flush(), []);
            entrant.Sdr?.Finish();
        }
    }

    private void Measure(Entrant entrant, ReadOnlySpan<float> samples, ReadOnlySpan<float> clean)
    {
        entrant.Snri.Push(samples);
        entrant.Sdr?.Push(clean, samples);
        _onSamples?.Invoke(entrant.Denoiser?.Method, samples);
    }

    private sealed record Entrant(HeartSoundDenoiser? Denoiser, SnriMeter Snri, SdrMeter? Sdr);
}
