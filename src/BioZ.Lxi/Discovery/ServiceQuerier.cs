using BioZ.Lxi.Mdns;

namespace BioZ.Lxi.Discovery;

/// <summary>
/// Decides what to ask and when, as a continuous querier of RFC 6762: with back-off and cache maintenance (section 5.2), and with
/// known answers (sections 7.1 and 7.2). It takes responses and times, and gives queries.
/// </summary>
internal sealed class ServiceQuerier(ServiceCache cache, Random random, long startMs)
{
    private const int QuestionsPerQuery = 12, MaxFollowUps = 600, MaxQueryBytes = 1400;

    // A search that is about to ask anyway is not started over.
    private const int SoonMs = 4000;

    // Keeps the hosts of one network from all refreshing a record in the same instant.
    private readonly double _refreshDelayShare = 0.02 * random.NextDouble();
    private readonly Dictionary<DnsQuestion, long> _askedMs = [];
    private Dictionary<DnsQuestion, QuerySchedule> _followUps = [];
    private QuerySchedule _browsing = new(startMs + random.Next(20, 120));
    private long _trustedFromMs = startMs;

    /// <summary>Until then <see cref="Tick"/> has nothing to do.</summary>
    public long DueMs { get; private set; }

    public void Receive(DnsMessage response, long nowMs)
    {
        cache.Add(response, nowMs);
        DueMs = nowMs;
    }

    /// <summary>Asks every device to answer, and begins the back-off anew, since announcements may have been missed.</summary>
    public void StartOver(long nowMs)
    {
        (_trustedFromMs, DueMs) = (nowMs, nowMs);
        if (_browsing.DueMs > nowMs + SoonMs)
        {
            _browsing = new QuerySchedule(nowMs + QuerySchedule.FirstIntervalMs + random.Next(20, 120));
        }
    }

    /// <summary>The queries to multicast now.</summary>
    public List<DnsMessage> Tick(long nowMs)
    {
        // A device that fell silent may only have lost its cable, and need not announce itself when that is back.
        var before = cache.Devices().Count();
        cache.Expire(nowMs);
        if (cache.Devices().Count() < before)
        {
            StartOver(nowMs);
        }

        List<DnsQuestion> wanted = [.. ServiceCache.BrowseQuestions, .. cache.ServiceQuestions()];
        _followUps = wanted.Except(ServiceCache.BrowseQuestions).Where(question => !cache.Answers(question)).Take(MaxFollowUps)
            .ToDictionary(question => question, question => _followUps.GetValueOrDefault(question) ?? new QuerySchedule(nowMs));
        foreach (var (question, _) in _askedMs.Where(asked => nowMs - asked.Value >= QuerySchedule.FirstIntervalMs))
        {
            _askedMs.Remove(question);
        }

        // No question is asked twice within a second, whatever the reasons for asking it.
        var isBrowsing = !ServiceCache.BrowseQuestions.Any(_askedMs.ContainsKey) && _browsing.TakeIfDue(nowMs);
        var questions = wanted.FindAll(question => !_askedMs.ContainsKey(question)
            && (cache.TakeRefreshIfDue(question, nowMs, _refreshDelayShare)
                || (_followUps.GetValueOrDefault(question)?.TakeIfDue(nowMs)
                    ?? (isBrowsing && question.Type == DnsType.Ptr))));
        questions.ForEach(question => _askedMs[question] = nowMs);
        DueMs = wanted.Select(question => cache.NextRefreshMs(question, _refreshDelayShare))
            .Concat(_followUps.Values.Append(_browsing).Select(schedule => schedule.DueMs)).Append(cache.NextExpiryMs).Min();
        return [.. questions.Chunk(QuestionsPerQuery).SelectMany(some => Queries(some, nowMs))];
    }

    /// <summary>Known answers that do not fit follow in further messages, which the truncation flag announces.</summary>
    private IEnumerable<DnsMessage> Queries(DnsQuestion[] questions, long nowMs)
    {
        var query = new DnsMessage { Questions = questions };
        foreach (var known in questions.SelectMany(question => cache.KnownAnswers(question, nowMs, _trustedFromMs)))
        {
            var longer = query with { Answers = [.. query.Answers, known] };
            if (longer.ToBytes().Length > MaxQueryBytes)
            {
                yield return query with { IsTruncated = true };
                longer = new DnsMessage { Answers = [known] };
            }

            query = longer;
        }

        yield return query;
    }
}
