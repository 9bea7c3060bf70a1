namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>Ways to remove room noise. All but the first are those that Tosanguan (Imperial College, 2009) describes.</summary>
public enum DenoiseMethod
{
    /// <summary>BioZ's own and the default: separates heart and room in each band, though each microphone hears both.</summary>
    Separation,

    /// <summary>Main minus reference.</summary>
    Subtraction,

    /// <summary>An adaptive filter, by least mean squares.</summary>
    Lms,

    /// <summary>An adaptive filter, by recursive least squares.</summary>
    Rls,

    /// <summary>Interference suppression via spectral comparison, with spike removal.</summary>
    Issc,

    /// <summary>Spectral subtraction; needs no reference.</summary>
    Spectral,

    /// <summary>Stationary wavelet thresholding; needs no reference.</summary>
    Wavelet,
}
