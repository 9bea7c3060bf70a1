using System.Numerics;
using BioZ.Dsp.Dft;

namespace BioZ.Dsp.Tests.Dft;

[Quick]
public class ToneDftTests
{
    private const int FullScale = 1 << 29;

    public static TheoryData<int> Widths => [16, 8, 4, 1];

    [Theory]
    [MemberData(nameof(Widths))]
    public void Every_remainder_and_alignment_matches_a_double_precision_transform(int lanes)
    {
        var random = new Random(lanes);
        foreach (var length in Enumerable.Range(1, 260).Concat([1999, 2000, 9999, 10_000]))
        {
            var cycles = Enumerable.Range(0, random.Next(1, 20)).Select(_ => random.Next(3 * length)).ToArray();
            AssertMatches(Noise(random, length), cycles, lanes, offset: length % 17);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Every_number_of_tones_matches_a_double_precision_transform(int lanes)
    {
        var random = new Random(lanes);
        for (var count = 1; count <= ToneDft.MaxTones; count++)
        {
            AssertMatches(Noise(random, 200), [.. Enumerable.Range(1, count)], lanes);
            AssertMatches(Noise(random, 201), [.. Enumerable.Range(1, count)], lanes);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Thirty_bit_codes_at_the_rails_do_not_overflow(int lanes)
    {
        // Every way of putting the four quarters, which the folds add and subtract, on the two rails.
        for (var rails = 0; rails < 16; rails++)
        {
            int[] codes = [.. Enumerable.Range(0, 128).Select(k => ((rails >> (k / 32)) & 1) == 0 ? -FullScale : FullScale - 1)];
            AssertMatches(codes, [0, 1, 2, 3, 4], lanes);
        }
    }

    [Theory]
    [InlineData(2000, 50)]
    [InlineData(2000, 999)]
    [InlineData(2000, 1001)]
    [InlineData(125, 2049)]
    [InlineData(10_000, int.MaxValue)]
    public void A_cosine_gives_its_amplitude_and_phase_even_when_undersampled(int length, int cycles)
    {
        int[] codes = [.. Enumerable.Range(0, length).Select(k => (int)(1e8 * Math.Cos(Angle(cycles, k, length) + 0.7)))];
        var phasor = new float[2];

        new ToneDft(length, [cycles]).Transform(codes, phasor);

        Assert.InRange((new Complex(phasor[0], phasor[1]) - Complex.FromPolarCoordinates(1e8, 0.7)).Magnitude, 0, 100);
    }

    [Fact]
    public void Transform_does_not_allocate()
    {
        var (dft, codes, phasors) = (new ToneDft(2000, [1, 2, 3]), new int[2000], new float[6]);
        dft.Transform(codes, phasors);
        var before = GC.GetAllocatedBytesForCurrentThread();

        dft.Transform(codes, phasors);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Wrong_lengths_are_refused()
    {
        var dft = new ToneDft(100, [1, 2]);
        Assert.Throws<ArgumentOutOfRangeException>(() => dft.Transform(new int[99], new float[4]));
        Assert.Throws<ArgumentOutOfRangeException>(() => dft.Transform(new int[100], new float[3]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new ToneDft(0, [1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new ToneDft(100, []));
        Assert.Throws<ArgumentOutOfRangeException>(() => new ToneDft(100, [-1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new ToneDft(100, new int[65]));
    }

    private static int[] Noise(Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => random.Next(-FullScale, FullScale))];

    private static double Angle(long cycles, int sample, int length) => Math.Tau * (cycles * sample % length) / length;

    private static void AssertMatches(int[] codes, int[] cycles, int lanes, int offset = 0)
    {
        // Full-scale codes on both sides show any read outside the frame.
        int[] padded = [.. Enumerable.Repeat(FullScale, offset), .. codes, .. Enumerable.Repeat(FullScale, 16)];
        var phasors = new float[2 * cycles.Length];

        new ToneDft(codes.Length, cycles, lanes).Transform(padded.AsSpan(offset, codes.Length), phasors);

        for (var tone = 0; tone < cycles.Length; tone++)
        {
            var sum = codes.Select((code, k) => Complex.FromPolarCoordinates(code, -Angle(cycles[tone], k, codes.Length)))
                .Aggregate(Complex.Add);
            var expected = sum * (2 * cycles[tone] % codes.Length == 0 ? 1 : 2) / codes.Length;
            var error = (new Complex(phasors[2 * tone], phasors[(2 * tone) + 1]) - expected).Magnitude / FullScale;
            Assert.True(error < 1e-6, $"{cycles[tone]} cycles in {codes.Length} samples are off by {error:E1} of full scale.");
        }
    }
}
