using System.Numerics.Tensors;

namespace BioZ.Cardio.HeartSounds.Detection;

/// <summary>
/// A noise gate, or a computed heart, leaves silence between the sounds. The network knows a pause by its faint noise, so such
/// pauses are given some. A silence that outlasts a beat, or does not come again with the next, is a dropout and stays.
/// </summary>
internal static class GatedPauses
{
    // One beat at 40 a minute, and a little more.
    private const int BeatFrames = 80;

    // Resampling rings into a short silence, so a fall of 60 dB within 0.2 s counts as one too.
    private const int FallFrames = 10;
    private const float SilentShare = 1e-6f;

    // 30 dB under the mean, as in a clear recording.
    private const float FloorShare = 1e-3f;

    /// <param name="bands">The powers of <see cref="BandPowers"/>, which are changed in place.</param>
    public static void Fill(float[][] bands)
    {
        var total = new float[bands[0].Length];
        Array.ForEach(bands, band => TensorPrimitives.Add(total, band, total));
        var (pauses, floors) = (ShortSilences(total), new float[total.Length]);
        foreach (var (index, (start, end)) in pauses.Index())
        {
            if ((index > 0 && start - pauses[index - 1].End < BeatFrames)
                || (index + 1 < pauses.Count && pauses[index + 1].Start - end < BeatFrames))
            {
                // The sounds beside it get the floor too, or their flanks would fade to far below it.
                var (from, to) = (Math.Max(0, start - BeatFrames), Math.Min(total.Length, end + BeatFrames));
                var floor = FloorShare * total[from..to].Average() / bands.Length;
                for (var frame = from; frame < to; frame++)
                {
                    floors[frame] = total[frame] > 0 || (frame >= start && frame < end) ? floor : floors[frame];
                }
            }
        }

        Array.ForEach(bands, band => TensorPrimitives.Add(band, floors, band));
    }

    private static List<(int Start, int End)> ShortSilences(float[] powers)
    {
        bool[] isSilent = [.. powers.Select((power, frame) => power <= SilentShare * TensorPrimitives.Max<float>(
            powers.AsSpan(Math.Max(0, frame - FallFrames)..Math.Min(powers.Length, frame + FallFrames + 1))))];
        List<(int Start, int End)> silences = [];
        for (int start, end = 0; (start = Array.IndexOf(isSilent, true, end)) >= 0;)
        {
            end = Array.IndexOf(isSilent, false, start) is >= 0 and var sound ? sound : powers.Length;
            if (end - start < BeatFrames)
            {
                silences.Add((start, end));
            }
        }

        return silences;
    }
}
