using System.Numerics.Tensors;

namespace BioZ.Cardio.HeartSounds.Detection;

/// <summary>Finds the likeliest run of phases that keeps the order of the heart cycle (Viterbi).</summary>
internal static class PhaseDecoder
{
    private const int Unusable = (int)Phase.Unusable;

    // In units of log probability. The costs stop one odd frame from making a sound, or a short noise from breaking the rhythm.
    private const double StepCost = 1.5;
    private const double LosingTrackCost = 8;

    // A stretch in which no orderly run is likelier than this, frame by frame, counts as unusable too.
    private const double DoubtProbability = 0.3;

    /// <summary>The phases from frame <paramref name="first"/> on, given the one before it if that is known.</summary>
    public static Phase[] Decode(float[][] probabilities, int first, Phase? before)
    {
        var frames = probabilities[0].Length - first;
        var cameFrom = new byte[frames, PhaseNetwork.PhaseCount];
        Span<double> scores = stackalloc double[PhaseNetwork.PhaseCount], next = stackalloc double[PhaseNetwork.PhaseCount];
        for (var phase = 0; phase < scores.Length; phase++)
        {
            scores[phase] = before is null || (int)before == phase ? 0 : double.NegativeInfinity;
        }

        for (var frame = 0; frame < frames; frame++)
        {
            for (var to = 0; to < scores.Length; to++)
            {
                next[to] = double.NegativeInfinity;
                for (byte from = 0; from < scores.Length; from++)
                {
                    if (scores[from] - Cost(from, to) is var score && score > next[to])
                    {
                        (next[to], cameFrom[frame, to]) = (score, from);
                    }
                }

                next[to] += Math.Log(probabilities[to][first + frame] + (to == Unusable ? DoubtProbability : 1e-3));
            }

            next.CopyTo(scores);
        }

        var path = new Phase[frames];
        for (int frame = frames - 1, phase = TensorPrimitives.IndexOfMax<double>(scores); frame >= 0; frame--)
        {
            (path[frame], phase) = ((Phase)phase, cameFrom[frame, phase]);
        }

        return path;
    }

    private static double Cost(int from, int to) =>
        from == to ? 0
        : from == Unusable || to == Unusable ? LosingTrackCost
        : to == (from + 1) % Unusable ? StepCost
        : double.PositiveInfinity;
}
