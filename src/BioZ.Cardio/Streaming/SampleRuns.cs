using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace BioZ.Cardio.Streaming;

/// <summary>The samples that an analysis still needs, as runs between gaps.</summary>
internal sealed class SampleRuns(double rateHz)
{
    private readonly List<Run> _runs = [];

    /// <summary>How many samples are held.</summary>
    public long Count => _runs.Sum(run => (long)run.Samples.Count);

    public void Append(long firstIndex, ReadOnlySpan<float> samples)
    {
        if (_runs.Count == 0 || _runs[^1].End != firstIndex)
        {
            _runs.Add(new Run(firstIndex));
        }

        _runs[^1].Samples.AddRange(samples);
    }

    /// <summary>The whole extent of the first run that ends after this index.</summary>
    public (long Start, long End)? RunFrom(long index) =>
        _runs.Find(run => run.End > index) is { } found ? (found.Start, found.End) : null;

    /// <summary>As much of the wanted stretch as is joined to the anchor with no gap; null if the anchor lies in one.</summary>
    public Waveform? Cut(long anchor, long from, long to)
    {
        if (_runs.Find(run => run.End > anchor) is not { } run || run.First > anchor)
        {
            return null;
        }

        (from, to) = (Math.Max(from, run.First), Math.Min(to, run.End));
        var values = new double[to - from];
        var held = CollectionsMarshal.AsSpan(run.Samples).Slice((int)(from - run.First), values.Length);
        TensorPrimitives.ConvertTruncating<float, double>(held, values);
        return new Waveform(from / rateHz, rateHz, values);
    }

    public Waveform? Around(double timeS, double beforeS, double afterS) =>
        Cut(IndexAt(timeS), IndexAt(timeS - beforeS), IndexAt(timeS + afterS) + 1);

    /// <summary>Allows what lies before this time to be forgotten.</summary>
    public void Release(double beforeS)
    {
        var keepFrom = IndexAt(beforeS) - 1;
        var ended = _runs.FindIndex(run => run.End >= keepFrom);
        _runs.RemoveRange(0, ended < 0 ? Math.Max(0, _runs.Count - 1) : ended);

        // Moving the rest only once half is spent keeps the cost per sample constant.
        if (_runs is [var oldest, ..] && Math.Min(keepFrom, oldest.End) - oldest.First is var spent
            && spent > oldest.Samples.Count / 2)
        {
            oldest.Samples.RemoveRange(0, (int)spent);
            oldest.First += spent;
        }
    }

    private long IndexAt(double timeS) => (long)Math.Round(timeS * rateHz);

    private sealed class Run(long start)
    {
        public long Start { get; } = start;

        /// <summary>The index of the first sample still held.</summary>
        public long First { get; set; } = start;

        public List<float> Samples { get; } = [];

        public long End => First + Samples.Count;
    }
}
