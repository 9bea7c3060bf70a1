namespace BioZ.Cardio.Streaming;

/// <summary>
/// Picks, from candidate events, the sequence that best combines strong evidence with a plausible rhythm (a Viterbi search with
/// a fixed lag). The rhythm's say is bounded, so it settles doubtful candidates and never overrules clear ones.
/// </summary>
/// <param name="refractoryS">No two events are closer. Up to one and a half times this, closeness counts against them.</param>
internal sealed class RhythmTracker<T>(double refractoryS, double usualIntervalS)
{
    private const double WeakestEvidence = -1.6;
    private const double MaxSurprise = 0.8;
    private const double LateWeight = 1.3;

    private readonly List<(double TimeS, double Evidence, T Event)> _pending = [];
    private readonly List<Path> _paths = [];
    private Path _decided = new(double.NegativeInfinity, usualIntervalS, Irregularity: 0.7, 0, -1);

    /// <param name="overThreshold">The candidate's size over the size at which it is as likely false as true.</param>
    public void Add(double timeS, double overThreshold, T candidate)
    {
        var evidence = Math.Log(overThreshold);
        if (evidence > WeakestEvidence && double.IsFinite(evidence))
        {
            var place = _pending.FindLastIndex(other => other.TimeS <= timeS) + 1;
            _pending.Insert(place, (timeS, evidence > 1 ? 1 + (0.3 * (evidence - 1)) : evidence, candidate));
        }
    }

    /// <summary>Decides on the candidates up to a time, knowing all of them up to a later one.</summary>
    public void Decide(double untilS, double knownS, Action<T> accept)
    {
        var due = _pending.FindLastIndex(candidate => candidate.TimeS <= untilS) + 1;
        if (due == 0)
        {
            return;
        }

        _paths.Clear();
        _paths.Add(_decided with { Merit = 0, Previous = -1 });
        foreach (var (timeS, evidence, _) in _pending)
        {
            var (previous, merit) = Best(timeS, isEvent: true);
            _paths.Add(_paths[previous].Then(timeS, merit + evidence, previous));
        }

        Accept(Best(knownS, isEvent: false).Index, due, accept);
        _pending.RemoveRange(0, due);
    }

    /// <summary>Decides on all candidates, and expects nothing of the time of the next.</summary>
    public void Flush(double endS, Action<T> accept)
    {
        Decide(double.PositiveInfinity, endS, accept);
        _decided = _decided with { TimeS = double.NegativeInfinity };
    }

    private void Accept(int index, int due, Action<T> accept)
    {
        if (index > 0)
        {
            Accept(_paths[index].Previous, due, accept);
            if (index <= due)
            {
                _decided = _paths[index];
                accept(_pending[index - 1].Event);
            }
        }
    }

    private (int Index, double Merit) Best(double timeS, bool isEvent)
    {
        var best = (Index: 0, Merit: double.NegativeInfinity);
        for (var index = 0; index < _paths.Count; index++)
        {
            var merit = _paths[index].Merit - Cost(_paths[index], timeS - _paths[index].TimeS, isEvent);
            best = merit > best.Merit ? (index, merit) : best;
        }

        return best;
    }

    private double Cost(Path path, double intervalS, bool isEvent)
    {
        if (isEvent && intervalS < refractoryS)
        {
            return double.PositiveInfinity;
        }

        var surprise = Math.Log(Math.Max(intervalS, 1e-3) / path.IntervalS);
        var tolerance = 0.1 + (1.5 * path.Irregularity);
        var late = double.IsFinite(intervalS) ? LateWeight * Math.Clamp(surprise - tolerance, 0, MaxSurprise) : 0;
        return isEvent
            ? late + Math.Clamp(-surprise - tolerance, 0, MaxSurprise) + Math.Max(0, 3 - (2 * intervalS / refractoryS))
            : late;
    }

    /// <summary>The best sequence that ends at a time, with the interval that it has come to expect.</summary>
    private readonly record struct Path(double TimeS, double IntervalS, double Irregularity, double Merit, int Previous)
    {
        public Path Then(double timeS, double merit, int previous)
        {
            var surprise = double.IsFinite(TimeS) ? Math.Clamp(Math.Log((timeS - TimeS) / IntervalS), -0.5, 0.5) : 0;
            return new Path(
                timeS, IntervalS * Math.Exp(surprise / 4), double.Lerp(Irregularity, Math.Abs(surprise), 0.15), merit, previous);
        }
    }
}
