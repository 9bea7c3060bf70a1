namespace BioZ.Acquisition.Vitals;

/// <summary>How much of the past each live figure reflects.</summary>
public static class LiveWindows
{
    public const int RateS = 15;
    public const int PulseS = 30;
    public const int BreathingS = 60;
    public const int VariabilityS = 300;
    public const int EnsembleBeats = 30;
}
