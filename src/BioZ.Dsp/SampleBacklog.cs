namespace BioZ.Dsp;

/// <summary>
/// Samples waiting between two stages of a stream, always in one piece. Its memory follows its greatest length.
/// </summary>
public sealed class SampleBacklog
{
    private float[] _samples = new float[256];
    private int _first;

    public int Count { get; private set; }

    /// <summary>The waiting samples, oldest first. Valid until more are added.</summary>
    public Span<float> Samples => _samples.AsSpan(_first, Count);

    public void Add(ReadOnlySpan<float> samples) => samples.CopyTo(Extend(samples.Length));

    public void Add(float sample) => Extend(1)[0] = sample;

    /// <summary>Adds zeros and gives them to the caller to fill.</summary>
    public Span<float> Extend(int count)
    {
        if (_first + Count + count > _samples.Length)
        {
            var room = 2 * (Count + count) > _samples.Length ? new float[2 * (Count + count)] : _samples;
            Samples.CopyTo(room);
            (_samples, _first) = (room, 0);
        }

        var added = _samples.AsSpan(_first + Count, count);
        added.Clear();
        Count += count;
        return added;
    }

    /// <summary>Removes the oldest samples and gives them back. They stay valid until more are added.</summary>
    public Span<float> Take(int count)
    {
        var taken = Samples[..count];
        (_first, Count) = (_first + count, Count - count);
        return taken;
    }

    public Span<float> TakeAll() => Take(Count);
}
