namespace BioZ.Lxi.Ptp;

/// <summary>Works out the master's time as a straight line over the bare crystal's count, from noisy timestamps.</summary>
/// <remarks>
/// A software timestamp can be late by any amount but hardly early, so everything here is a median or a low quantile. Being
/// fitted to the crystal, which steering does not touch, the line has no feedback loop to ring or to wait for.
/// </remarks>
internal sealed class MasterEstimator
{
    private const int MinSyncs = 8, MaxSyncs = 128, MinDelays = 3, MaxDelays = 64;
    private const long MinSpanNs = 3 * PtpTime.SecondNs / 2, MaxAgeNs = 32 * PtpTime.SecondNs;
    private const double PromptQuantile = 0.1;
    private const double JumpNs = 100_000, MaxSlope = 1e-3;
    private const int SyncsToBelieveAJump = 4;

    // The lead is the master's time minus the crystal's count. A Sync shows it too small by the path delay, a request too large.
    private readonly List<(long CrystalNs, long LeadNs)> _syncs = [];
    private readonly List<(long CrystalNs, long LeadNs)> _delays = [];
    private (long CrystalNs, long LeadNs) _origin;
    private double _slope, _syncLevelNs;
    private int _strays;

    public bool IsReady => _syncs.Count >= MinSyncs && _delays.Count >= MinDelays && Math.Abs(_slope) < MaxSlope
        && (_syncs.Count == MaxSyncs || _syncs[^1].CrystalNs - _syncs[0].CrystalNs >= MinSpanNs);

    /// <summary>Master nanoseconds per crystal nanosecond.</summary>
    public double Rate => 1 + _slope;

    public double PathDelayNs { get; private set; }

    public long MasterTimeNs(long crystalNs) =>
        crystalNs + _origin.LeadNs + (long)Math.Round(_syncLevelNs + PathDelayNs + (_slope * (crystalNs - _origin.CrystalNs)));

    public void AddSync(long sentMasterNs, long receivedCrystalNs)
    {
        var sample = (receivedCrystalNs, sentMasterNs - receivedCrystalNs);

        // One message far off the line was held up. Several in a row mean that the master's time has jumped.
        _strays = _syncs.Count >= MinSyncs && Math.Abs(Residual(sample) - _syncLevelNs) > JumpNs ? _strays + 1 : 0;
        if (_strays == SyncsToBelieveAJump)
        {
            _syncs.Clear();
            _delays.Clear();
            _strays = 0;
        }

        if (_strays == 0)
        {
            Keep(_syncs, sample, MinSyncs, MaxSyncs);
            Fit();
        }
    }

    public void AddDelay(long sentCrystalNs, long receivedMasterNs)
    {
        if (_strays == 0)
        {
            Keep(_delays, (sentCrystalNs, receivedMasterNs - sentCrystalNs), MinDelays, MaxDelays);
        }
    }

    private static void Keep(
        List<(long CrystalNs, long LeadNs)> samples, (long CrystalNs, long LeadNs) sample, int least, int most)
    {
        samples.Add(sample);
        while (samples.Count > most || (samples.Count > least && sample.CrystalNs - samples[0].CrystalNs > MaxAgeNs))
        {
            samples.RemoveAt(0);
        }
    }

    private static double Quantile(Span<double> values, double share)
    {
        values.Sort();
        var position = share * (values.Length - 1);
        return values.IsEmpty ? 0 : double.Lerp(values[(int)position], values[(int)Math.Ceiling(position)], position % 1);
    }

    private void Fit()
    {
        // The median of the slopes between samples half a window apart.
        Span<double> values = stackalloc double[MaxSyncs];
        var (pairs, apart) = (_syncs.Count / 2, (_syncs.Count + 1) / 2);
        for (var index = 0; index < pairs; index++)
        {
            var (early, late) = (_syncs[index], _syncs[index + apart]);
            values[index] = (double)(late.LeadNs - early.LeadNs) / Math.Max(late.CrystalNs - early.CrystalNs, 1);
        }

        (_origin, _slope) = (_syncs[^1], Quantile(values[..pairs], 0.5));
        _syncLevelNs = Level(_syncs, 1 - PromptQuantile, values);
        PathDelayNs = _delays.Count == 0 ? 0 : (Level(_delays, PromptQuantile, values) - _syncLevelNs) / 2;
    }

    private double Level(List<(long CrystalNs, long LeadNs)> samples, double quantile, Span<double> scratch)
    {
        for (var index = 0; index < samples.Count; index++)
        {
            scratch[index] = Residual(samples[index]);
        }

        return Quantile(scratch[..samples.Count], quantile);
    }

    private double Residual((long CrystalNs, long LeadNs) sample) =>
        sample.LeadNs - _origin.LeadNs - (_slope * (sample.CrystalNs - _origin.CrystalNs));
}
