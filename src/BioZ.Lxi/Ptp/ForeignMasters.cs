namespace BioZ.Lxi.Ptp;

/// <summary>The clocks that are announcing themselves, and the best of them.</summary>
internal sealed class ForeignMasters
{
    public const int SilentIntervals = 3;
    private const int MaxCount = 512, MaxSteps = 255;

    private readonly Dictionary<PortIdentity, Candidate> _candidates = [];

    public Candidate? Best { get; private set; }

    /// <summary>When the best one will count as gone, unless it is heard again.</summary>
    public long DueNs => Best?.ExpiresNs ?? long.MaxValue;

    public void Hear(PtpMessage announce, long nowNs)
    {
        if (announce.Offer is not { StepsRemoved: < MaxSteps } offer)
        {
            return;
        }

        // One message proves nothing: a master qualifies with its second.
        var isQualified = _candidates.TryGetValue(announce.Source, out var known) && nowNs < known.ExpiresNs;
        if (known is not null || _candidates.Count < MaxCount)
        {
            var expiresNs = nowNs + (SilentIntervals * PtpTime.IntervalNs(announce.LogInterval));
            _candidates[announce.Source] = new Candidate(announce.Source, offer, expiresNs, isQualified);
        }

        Review(nowNs);
    }

    public void Review(long nowNs)
    {
        Best = null;
        foreach (var candidate in _candidates.Values)
        {
            if (nowNs >= candidate.ExpiresNs)
            {
                _candidates.Remove(candidate.Port);
            }
            else if (candidate.IsQualified && (Best is null || candidate.Rank.CompareTo(Best.Rank) < 0))
            {
                Best = candidate;
            }
        }
    }

    internal sealed record Candidate(PortIdentity Port, MasterOffer Offer, long ExpiresNs, bool IsQualified)
    {
        public ((int, uint, int, ulong, int), ulong, int) Rank => (Offer.Rank, Port.Clock, Port.Port);
    }
}
