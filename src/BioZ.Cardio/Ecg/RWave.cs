namespace BioZ.Cardio.Ecg;

/// <summary>One heartbeat in an ECG.</summary>
/// <param name="TimeS">The largest deflection of the QRS complex, of either sign, between samples.</param>
/// <param name="OnsetS">The start of the complex, read from the average of the beats of its shape.</param>
/// <param name="Quality">From 0, no higher than the background, to 1, with no background at all.</param>
/// <param name="IsTypical">Whether it has the prevailing shape; ventricular beats and artefacts do not.</param>
/// <param name="IsPaced">Whether a pacemaker pulse came just before it.</param>
/// <param name="FollowsGap">Whether beats before it may have been missed, in a gap or an unreadable stretch.</param>
public readonly record struct RWave(double TimeS, double OnsetS, double Quality, bool IsTypical, bool IsPaced, bool FollowsGap);

/// <param name="HeartRatePerMin">The mean over all intervals that span no gap.</param>
/// <param name="Quality">The beats' mean quality, times the share of the time that was readable.</param>
public sealed record EcgSummary(int Beats, double HeartRatePerMin, double Quality);
