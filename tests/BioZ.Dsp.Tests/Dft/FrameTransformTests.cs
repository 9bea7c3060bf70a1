using System.Numerics;
using BioZ.Dsp.Dft;

namespace BioZ.Dsp.Tests.Dft;

[Quick]
public class FrameTransformTests
{
    private const int FullScale = 1 << 29;

    [Theory]
    [InlineData(32, true)]
    [InlineData(32 * 7, true)]
    [InlineData(32 * 60, true)]
    [InlineData(32 * 143, true)]
    [InlineData(2000, null)]
    [InlineData(1999, null)]
    [InlineData(100, null)]
    public void Many_tones_match_a_double_precision_transform_and_allocate_nothing(int length, bool? byFft)
    {
        var random = new Random(length);
        int[] codes = [.. Enumerable.Range(0, length).Select(_ => random.Next(-FullScale, FullScale))];
        int[] cycles = [0, length / 2, length, .. Enumerable.Range(0, 253).Select(_ => random.Next(3 * length))];
        var transform = byFft is { } forced ? new FrameTransform(length, cycles, forced) : new FrameTransform(length, cycles);
        var phasors = new float[2 * cycles.Length];
        transform.Transform(codes, phasors);

        var before = GC.GetAllocatedBytesForCurrentThread();
        transform.Transform(codes, phasors);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        foreach (var (tone, count) in cycles.Index())
        {
            var sum = codes.Select((code, k) => Complex.FromPolarCoordinates(code, -Math.Tau * count * k / length))
                .Aggregate(Complex.Add);
            var expected = sum * (2 * count % length == 0 ? 1 : 2) / length;
            Assert.InRange((new Complex(phasors[2 * tone], phasors[(2 * tone) + 1]) - expected).Magnitude, 0, 1e-6 * FullScale);
        }
    }

    [Theory]
    [InlineData(2000, 8, false)]
    [InlineData(2000, 256, true)]
    [InlineData(1999, 256, false)]
    [InlineData(32 * 307, 64, false)]
    public void The_fft_is_taken_for_many_tones_in_a_frame_with_small_factors(int length, int tones, bool isTaken) =>
        Assert.Equal(isTaken, FrameTransform.IsFftFaster(length, tones));
}
