using System.Text;
using BioZ.Formats.Signals;

namespace BioZ.Formats.Edf;

/// <summary>The annotations of an EDF+ file, spread over its records so that each record keeps little room for them.</summary>
internal sealed class EdfAnnotationTrack
{
    private const int TimeKeepingBytes = 20;

    private readonly Queue<byte[]> _waiting;

    public EdfAnnotationTrack(IEnumerable<Annotation> annotations, long records)
    {
        _waiting = new(annotations.OrderBy(each => each.TimeS).Select(each => Encode(each.TimeS, each.DurationS, each.Label)));

        // With room for the longest beyond its share, every record takes at least its share.
        var share = Math.Ceiling(_waiting.Sum(list => (double)list.Length) / records);
        var longest = _waiting.Select(list => list.Length).DefaultIfEmpty().Max();
        SamplesPerRecord = (int)(TimeKeepingBytes + share + longest + 1) / 2;
    }

    public int SamplesPerRecord { get; }

    public void Fill(Span<byte> room, double recordStartS)
    {
        room.Clear();
        var list = Encode(recordStartS, 0, "");
        do
        {
            list.CopyTo(room);
            room = room[list.Length..];
        }
        while (_waiting.TryPeek(out var next) && next.Length <= room.Length && _waiting.TryDequeue(out list));
    }

    // Control characters are the format's separators.
    private static byte[] Encode(double onsetS, double durationS, string text) => Encoding.UTF8.GetBytes(
        FormattableString.Invariant($"{onsetS:+0.######;-0.######}")
        + (durationS > 0 ? FormattableString.Invariant($"\u0015{durationS:0.######}") : "")
        + $"\u0014{string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter))}\u0014\0");
}
