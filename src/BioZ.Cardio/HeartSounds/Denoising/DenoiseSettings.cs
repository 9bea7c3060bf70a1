namespace BioZ.Cardio.HeartSounds.Denoising;

/// <summary>The settings of the published methods, which work at 2 kHz. The defaults are the published values.</summary>
public sealed record DenoiseSettings
{
    public int LmsTaps { get; init => field = Within(value, 1, 4096); } = 256;

    /// <summary>For signals whose full scale is 1.</summary>
    public double LmsStep { get; init => field = Within(value, 0, 1); } = 0.01;

    public int RlsTaps { get; init => field = Within(value, 1, 512); } = 128;

    /// <summary>The inverse correlation matrix starts as the identity divided by this.</summary>
    public double RlsDelta { get; init => field = Within(value, 1e-6, 1e6); } = 1;

    public int WaveletLevels { get; init => field = Within(value, 1, 10); } = 8;

    /// <summary>ISSC keeps a bin where the main microphone's magnitude is at least this many times the reference's.</summary>
    public double IsscKeepRatio { get; init => field = Within(value, 0, 100); } = 1.43;

    /// <summary>ISSC suppresses everything below this frequency.</summary>
    public double IsscLowestHz { get; init => field = Within(value, 0, 1000); } = 55;

    /// <summary>
    /// ISSC flattens a peak that stands out from its neighbouring minima by more than this. Infinity keeps all.
    /// </summary>
    public double IsscSpikeRatio { get; init => field = Within(value, 0, double.PositiveInfinity); } = 7.5;

    private static T Within<T>(T value, T least, T most)
        where T : IComparable<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, least);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, most);
        return value;
    }
}
