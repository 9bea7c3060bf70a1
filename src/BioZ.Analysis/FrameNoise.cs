namespace BioZ.Analysis;

/// <summary>The one rule by which a value counts as noisy, live, in review and in the report.</summary>
internal static class FrameNoise
{
    /// <summary>The frames that a value's state is judged over, live and in review.</summary>
    public const int JudgedFrames = 50;

    /// <summary>Above this, the 0.1 % that a heartbeat gives on the skin is lost even after averaging.</summary>
    public const double NoisyFraction = 0.003;

    public static bool IsNoisy(double noiseOhms, double magnitudeOhms) => noiseOhms > NoisyFraction * magnitudeOhms;

    /// <summary>The noise of one frame, from the sum of the squared differences between so many successive frames.</summary>
    public static double NoiseOf(double stepSquares, int frames) => Math.Sqrt(stepSquares / (2 * (frames - 1)));
}
